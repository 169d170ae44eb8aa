<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="3.0" modelName="Identifier" instantiationToken="{5c1e420d-0336-48d7-90a6-d2bc1731dc51}" description="Identifies the parameters of the diffusion-advection model from a fleet&apos;s power and boundary measurements" version="0.1.0" license="MIT OR Apache-2.0" generationTool="thermofleet" variableNamingConvention="structured">
  <ModelExchange modelIdentifier="Identifier" canGetAndSetFMUState="true" canSerializeFMUState="true"/>
  <CoSimulation modelIdentifier="Identifier" canGetAndSetFMUState="true" canSerializeFMUState="true" canHandleVariableCommunicationStepSize="true"/>
  <UnitDefinitions>
    <Unit name="1/K"/>
    <Unit name="1/K2"/>
    <Unit name="1/s">
      <BaseUnit s="-1"/>
    </Unit>
    <Unit name="J/K">
      <DisplayUnit name="kWh/K" factor="2.7777777777777776e-7" offset="0"/>
    </Unit>
    <Unit name="K">
      <DisplayUnit name="degC" factor="1" offset="-273.15"/>
    </Unit>
    <Unit name="K/W">
      <DisplayUnit name="K/kW" factor="1000" offset="0"/>
    </Unit>
    <Unit name="K2/s"/>
    <Unit name="W">
      <BaseUnit kg="1" m="2" s="-3"/>
      <DisplayUnit name="kW" factor="0.001" offset="0"/>
      <DisplayUnit name="MW" factor="1e-6" offset="0"/>
    </Unit>
    <Unit name="s">
      <BaseUnit s="1"/>
    </Unit>
  </UnitDefinitions>
  <TypeDefinitions>
    <Float64Type name="HeatCapacity" unit="J/K" displayUnit="kWh/K"/>
    <Float64Type name="Power" unit="W" displayUnit="kW"/>
    <Float64Type name="Rate" unit="1/s"/>
    <Float64Type name="Temperature" unit="K" displayUnit="degC"/>
    <Float64Type name="TemperatureDensity" unit="1/K"/>
    <Float64Type name="TemperatureDensitySlope" unit="1/K2"/>
    <Float64Type name="TemperatureDifference" unit="K" relativeQuantity="true"/>
    <Float64Type name="TemperatureDiffusivity" unit="K2/s"/>
    <Float64Type name="ThermalResistance" unit="K/W" displayUnit="K/kW"/>
    <Float64Type name="Time" unit="s"/>
  </TypeDefinitions>
  <LogCategories>
    <Category name="logEvents" description="Each call that runs ticks"/>
    <Category name="logStatusWarning" description="Settings that are probably not what was meant"/>
    <Category name="logStatusError" description="Refused calls"/>
  </LogCategories>
  <DefaultExperiment startTime="0" stopTime="3600" stepSize="10"/>
  <ModelVariables>
    <Int32 name="deviceCount" valueReference="1" description="Number of devices" causality="parameter" variability="fixed" min="1" max="100000000" start="10000"/>
    <Float64 name="timeStep" valueReference="2" description="Time between two ticks" causality="parameter" variability="fixed" declaredType="Time" min="0.01" max="3600" start="10"/>
    <Int32 name="seed" valueReference="3" description="Selects the random numbers" causality="parameter" variability="fixed" min="0" max="2147483647" start="1"/>
    <Boolean name="heating" valueReference="4" description="Whether the devices heat; otherwise they cool" causality="parameter" variability="fixed" start="false"/>
    <Float64 name="setpoint" valueReference="5" description="Middle of the dead band" causality="parameter" variability="fixed" declaredType="Temperature" min="180" max="400" start="293.15"/>
    <Float64 name="deadband" valueReference="6" description="Full width of the dead band" causality="parameter" variability="fixed" declaredType="TemperatureDifference" min="0.01" max="50" start="0.5"/>
    <Float64 name="resistance" valueReference="7" description="Mean thermal resistance to the ambient" causality="parameter" variability="fixed" declaredType="ThermalResistance" min="1e-5" max="100" start="0.002"/>
    <Float64 name="capacitance" valueReference="8" description="Mean thermal capacitance" causality="parameter" variability="fixed" declaredType="HeatCapacity" min="360" max="3.6e10" start="36000000"/>
    <Float64 name="thermalPower" valueReference="9" description="Mean heat moved by a running device" causality="parameter" variability="fixed" declaredType="Power" min="1" max="500000" start="14000"/>
    <Float64 name="cop" valueReference="10" description="Heat moved per unit of electric energy" causality="parameter" variability="fixed" min="0.25" max="20" start="2.5"/>
    <Float64 name="resistanceSpread" valueReference="11" description="Resistances are uniform within plus or minus this share" causality="parameter" variability="fixed" min="0" max="0.95" start="0.25"/>
    <Float64 name="capacitanceSpread" valueReference="12" description="Capacitances are uniform within plus or minus this share" causality="parameter" variability="fixed" min="0" max="0.95" start="0.2"/>
    <Float64 name="thermalPowerSpread" valueReference="13" description="Thermal powers are uniform within plus or minus this share" causality="parameter" variability="fixed" min="0" max="0.95" start="0.25"/>
    <Float64 name="noiseVariance" valueReference="14" description="Variance that random heat gains add to each temperature; the default puts many devices outside the band" causality="parameter" variability="fixed" declaredType="TemperatureDiffusivity" min="0" max="0.1" start="0.0001"/>
    <Float64 name="lockoutTime" valueReference="15" description="Least time between two switches of a device" causality="parameter" variability="fixed" declaredType="Time" min="0" max="86400" start="0"/>
    <Boolean name="steadyStart" valueReference="16" description="Start without a transient; if false, initialOnFraction and initialTemperatureSpread apply" causality="parameter" variability="fixed" start="true"/>
    <Float64 name="initialOnFraction" valueReference="17" description="Share of devices running at the start" causality="parameter" variability="fixed" min="0" max="1" start="0.5"/>
    <Float64 name="initialTemperatureSpread" valueReference="18" description="Standard deviation of the temperatures around the set-point at the start" causality="parameter" variability="fixed" declaredType="TemperatureDifference" min="0" max="10" start="0"/>
    <String name="fleet" valueReference="19" description="A preset&apos;s name or a JSON file, absolute or in the FMU&apos;s resources; replaces the device parameters" causality="parameter" variability="fixed">
      <Start value=""/>
    </String>
    <Boolean name="rampAmbient" valueReference="20" description="Whether ambientTemperature moves evenly from its value at one tick to that at the next, and not in steps" causality="parameter" variability="fixed" start="false"/>
    <String name="buses" valueReference="63" description="A count of buses that share deviceCount, or a table of their names, device counts and fleets, which replaces it" causality="parameter" variability="fixed">
      <Start value=""/>
    </String>
    <Float64 name="initialInverseTimeConstant" valueReference="140" description="Starting guess of inverseTimeConstant" causality="parameter" variability="fixed" declaredType="Rate" min="1e-8" max="0.1" start="1.39e-5"/>
    <Float64 name="initialNetCooling" valueReference="141" description="Starting guess of netCooling" causality="parameter" variability="fixed" declaredType="TemperatureDifference" min="0" max="1000" start="15.75"/>
    <Float64 name="initialDiffusivity" valueReference="142" description="Starting guess of diffusivity" causality="parameter" variability="fixed" declaredType="TemperatureDiffusivity" min="0" max="0.05" start="4.03e-6"/>
    <Float64 name="filterRate" valueReference="143" description="Corner of the low-pass filter on all signals" causality="parameter" variability="fixed" declaredType="Rate" min="1e-7" max="1" start="8.333333333333333e-5"/>
    <Float64 name="adaptationGain" valueReference="144" description="Starting gain, for time in hours; the greater, the less the guesses count" causality="parameter" variability="fixed" min="0.001" max="1000000000" start="100000"/>
    <Float64 name="normalisation" valueReference="145" description="For time in hours; the greater, the less large signals count" causality="parameter" variability="fixed" min="0" max="1000000" start="0.1"/>
    <Float64 name="measuredPower" valueReference="220" description="The fleet&apos;s metered power" causality="input" variability="continuous" declaredType="Power" min="-1e15" max="1e15" start="0"/>
    <Float64 name="onDensityLow" valueReference="240" description="The fleet&apos;s output of this name" causality="input" variability="continuous" declaredType="TemperatureDensity" min="-10000" max="10000" start="0"/>
    <Float64 name="onDensityHigh" valueReference="241" description="The fleet&apos;s output of this name" causality="input" variability="continuous" declaredType="TemperatureDensity" min="-10000" max="10000" start="0"/>
    <Float64 name="onSlopeLow" valueReference="242" description="The fleet&apos;s output of this name" causality="input" variability="continuous" declaredType="TemperatureDensitySlope" min="-100000000" max="100000000" start="0"/>
    <Float64 name="onSlopeHigh" valueReference="243" description="The fleet&apos;s output of this name" causality="input" variability="continuous" declaredType="TemperatureDensitySlope" min="-100000000" max="100000000" start="0"/>
    <Float64 name="inverseTimeConstant" valueReference="400" description="One over resistance times capacitance (alpha)" causality="output" variability="discrete" declaredType="Rate"/>
    <Float64 name="netCooling" valueReference="401" description="How far beyond the edge at which it stops a running device would settle (b)" causality="output" variability="discrete" declaredType="TemperatureDifference"/>
    <Float64 name="diffusivity" valueReference="402" description="Diffusivity (beta)" causality="output" variability="discrete" declaredType="TemperatureDiffusivity"/>
    <Float64 name="excitation" valueReference="403" description="From 0 to 1, how far the signals have displaced the guesses; below 0.95 they do not excite the estimator enough" causality="output" variability="discrete"/>
    <Float64 name="time" valueReference="0" description="Seconds since 1 January 00:00 local time" causality="independent" variability="continuous" declaredType="Time"/>
    <Float64 name="eventIndicator" valueReference="2000000000" description="1 while an event is overdue, and otherwise -1" causality="local" variability="continuous"/>
  </ModelVariables>
  <ModelStructure>
    <Output valueReference="400" dependencies=""/>
    <Output valueReference="401" dependencies=""/>
    <Output valueReference="402" dependencies=""/>
    <Output valueReference="403" dependencies=""/>
    <InitialUnknown valueReference="400" dependencies="1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 63 140 141 142 143 144 145"/>
    <InitialUnknown valueReference="401" dependencies="1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 63 140 141 142 143 144 145"/>
    <InitialUnknown valueReference="402" dependencies="1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 63 140 141 142 143 144 145"/>
    <InitialUnknown valueReference="403" dependencies="1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 63 140 141 142 143 144 145"/>
    <EventIndicator valueReference="2000000000"/>
  </ModelStructure>
</fmiModelDescription>
