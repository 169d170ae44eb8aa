<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="2.0" modelName="Identifier" guid="{5c1e420d-0336-48d7-90a6-d2bc1731dc51}" description="Identifies the parameters of the diffusion-advection model from a fleet&apos;s power and boundary measurements" version="0.1.0" license="MIT OR Apache-2.0" generationTool="thermofleet" variableNamingConvention="structured" numberOfEventIndicators="1">
  <ModelExchange modelIdentifier="Identifier" canGetAndSetFMUstate="true" canSerializeFMUstate="true" canNotUseMemoryManagementFunctions="true" completedIntegratorStepNotNeeded="true"/>
  <CoSimulation modelIdentifier="Identifier" canGetAndSetFMUstate="true" canSerializeFMUstate="true" canNotUseMemoryManagementFunctions="true" canHandleVariableCommunicationStepSize="true"/>
  <UnitDefinitions>
    <Unit name="1/K">
      <BaseUnit K="-1"/>
    </Unit>
    <Unit name="1/K2">
      <BaseUnit K="-2"/>
    </Unit>
    <Unit name="1/s">
      <BaseUnit s="-1"/>
    </Unit>
    <Unit name="J/K">
      <BaseUnit kg="1" m="2" s="-2" K="-1"/>
      <DisplayUnit name="kWh/K" factor="2.7777777777777776e-7" offset="0"/>
    </Unit>
    <Unit name="K">
      <BaseUnit K="1"/>
      <DisplayUnit name="degC" factor="1" offset="-273.15"/>
    </Unit>
    <Unit name="K/W">
      <BaseUnit kg="-1" m="-2" s="3" K="1"/>
      <DisplayUnit name="K/kW" factor="1000" offset="0"/>
    </Unit>
    <Unit name="K2/s">
      <BaseUnit s="-1" K="2"/>
    </Unit>
    <Unit name="W">
      <BaseUnit kg="1" m="2" s="-3"/>
      <DisplayUnit name="kW" factor="0.001" offset="0"/>
      <DisplayUnit name="MW" factor="1e-6" offset="0"/>
    </Unit>
    <Unit name="s">
      <BaseUnit s="1"/>
    </Unit>
  </UnitDefinitions>
  <LogCategories>
    <Category name="logEvents" description="Each call that runs ticks"/>
    <Category name="logStatusWarning" description="Settings that are probably not what was meant"/>
    <Category name="logStatusError" description="Refused calls"/>
  </LogCategories>
  <DefaultExperiment startTime="0" stopTime="3600" stepSize="10"/>
  <ModelVariables>
    <ScalarVariable name="deviceCount" valueReference="1" description="Number of devices" causality="parameter" variability="fixed">
      <Integer min="1" max="100000000" start="10000"/>
    </ScalarVariable>
    <ScalarVariable name="timeStep" valueReference="2" description="Time between two ticks" causality="parameter" variability="fixed">
      <Real unit="s" min="0.01" max="3600" start="10"/>
    </ScalarVariable>
    <ScalarVariable name="seed" valueReference="3" description="Selects the random numbers" causality="parameter" variability="fixed">
      <Integer min="0" max="2147483647" start="1"/>
    </ScalarVariable>
    <ScalarVariable name="heating" valueReference="4" description="Whether the devices heat; otherwise they cool" causality="parameter" variability="fixed">
      <Boolean start="false"/>
    </ScalarVariable>
    <ScalarVariable name="setpoint" valueReference="5" description="Middle of the dead band" causality="parameter" variability="fixed">
      <Real unit="K" displayUnit="degC" min="180" max="400" start="293.15"/>
    </ScalarVariable>
    <ScalarVariable name="deadband" valueReference="6" description="Full width of the dead band" causality="parameter" variability="fixed">
      <Real unit="K" relativeQuantity="true" min="0.01" max="50" start="0.5"/>
    </ScalarVariable>
    <ScalarVariable name="resistance" valueReference="7" description="Mean thermal resistance to the ambient" causality="parameter" variability="fixed">
      <Real unit="K/W" displayUnit="K/kW" min="1e-5" max="100" start="0.002"/>
    </ScalarVariable>
    <ScalarVariable name="capacitance" valueReference="8" description="Mean thermal capacitance" causality="parameter" variability="fixed">
      <Real unit="J/K" displayUnit="kWh/K" min="360" max="3.6e10" start="36000000"/>
    </ScalarVariable>
    <ScalarVariable name="thermalPower" valueReference="9" description="Mean heat moved by a running device" causality="parameter" variability="fixed">
      <Real unit="W" displayUnit="kW" min="1" max="500000" start="14000"/>
    </ScalarVariable>
    <ScalarVariable name="cop" valueReference="10" description="Heat moved per unit of electric energy" causality="parameter" variability="fixed">
      <Real min="0.25" max="20" start="2.5"/>
    </ScalarVariable>
    <ScalarVariable name="resistanceSpread" valueReference="11" description="Resistances are uniform within plus or minus this share" causality="parameter" variability="fixed">
      <Real min="0" max="0.95" start="0.25"/>
    </ScalarVariable>
    <ScalarVariable name="capacitanceSpread" valueReference="12" description="Capacitances are uniform within plus or minus this share" causality="parameter" variability="fixed">
      <Real min="0" max="0.95" start="0.2"/>
    </ScalarVariable>
    <ScalarVariable name="thermalPowerSpread" valueReference="13" description="Thermal powers are uniform within plus or minus this share" causality="parameter" variability="fixed">
      <Real min="0" max="0.95" start="0.25"/>
    </ScalarVariable>
    <ScalarVariable name="noiseVariance" valueReference="14" description="Variance that random heat gains add to each temperature; the default puts many devices outside the band" causality="parameter" variability="fixed">
      <Real unit="K2/s" min="0" max="0.1" start="0.0001"/>
    </ScalarVariable>
    <ScalarVariable name="lockoutTime" valueReference="15" description="Least time between two switches of a device" causality="parameter" variability="fixed">
      <Real unit="s" min="0" max="86400" start="0"/>
    </ScalarVariable>
    <ScalarVariable name="steadyStart" valueReference="16" description="Start without a transient; if false, initialOnFraction and initialTemperatureSpread apply" causality="parameter" variability="fixed">
      <Boolean start="true"/>
    </ScalarVariable>
    <ScalarVariable name="initialOnFraction" valueReference="17" description="Share of devices running at the start" causality="parameter" variability="fixed">
      <Real min="0" max="1" start="0.5"/>
    </ScalarVariable>
    <ScalarVariable name="initialTemperatureSpread" valueReference="18" description="Standard deviation of the temperatures around the set-point at the start" causality="parameter" variability="fixed">
      <Real unit="K" relativeQuantity="true" min="0" max="10" start="0"/>
    </ScalarVariable>
    <ScalarVariable name="fleet" valueReference="19" description="A preset&apos;s name or a JSON file, absolute or in the FMU&apos;s resources; replaces the device parameters" causality="parameter" variability="fixed">
      <String start=""/>
    </ScalarVariable>
    <ScalarVariable name="rampAmbient" valueReference="20" description="Whether ambientTemperature moves evenly from its value at one tick to that at the next, and not in steps" causality="parameter" variability="fixed">
      <Boolean start="false"/>
    </ScalarVariable>
    <ScalarVariable name="buses" valueReference="63" description="A count of buses that share deviceCount, or a table of their names, device counts and fleets, which replaces it" causality="parameter" variability="fixed">
      <String start=""/>
    </ScalarVariable>
    <ScalarVariable name="initialInverseTimeConstant" valueReference="140" description="Starting guess of inverseTimeConstant" causality="parameter" variability="fixed">
      <Real unit="1/s" min="1e-8" max="0.1" start="1.39e-5"/>
    </ScalarVariable>
    <ScalarVariable name="initialNetCooling" valueReference="141" description="Starting guess of netCooling" causality="parameter" variability="fixed">
      <Real unit="K" relativeQuantity="true" min="0" max="1000" start="15.75"/>
    </ScalarVariable>
    <ScalarVariable name="initialDiffusivity" valueReference="142" description="Starting guess of diffusivity" causality="parameter" variability="fixed">
      <Real unit="K2/s" min="0" max="0.05" start="4.03e-6"/>
    </ScalarVariable>
    <ScalarVariable name="filterRate" valueReference="143" description="Corner of the low-pass filter on all signals" causality="parameter" variability="fixed">
      <Real unit="1/s" min="1e-7" max="1" start="8.333333333333333e-5"/>
    </ScalarVariable>
    <ScalarVariable name="adaptationGain" valueReference="144" description="Starting gain, for time in hours; the greater, the less the guesses count" causality="parameter" variability="fixed">
      <Real min="0.001" max="1000000000" start="100000"/>
    </ScalarVariable>
    <ScalarVariable name="normalisation" valueReference="145" description="For time in hours; the greater, the less large signals count" causality="parameter" variability="fixed">
      <Real min="0" max="1000000" start="0.1"/>
    </ScalarVariable>
    <ScalarVariable name="measuredPower" valueReference="220" description="The fleet&apos;s metered power" causality="input" variability="continuous">
      <Real unit="W" displayUnit="kW" min="-1e15" max="1e15" start="0"/>
    </ScalarVariable>
    <ScalarVariable name="onDensityLow" valueReference="240" description="The fleet&apos;s output of this name" causality="input" variability="continuous">
      <Real unit="1/K" min="-10000" max="10000" start="0"/>
    </ScalarVariable>
    <ScalarVariable name="onDensityHigh" valueReference="241" description="The fleet&apos;s output of this name" causality="input" variability="continuous">
      <Real unit="1/K" min="-10000" max="10000" start="0"/>
    </ScalarVariable>
    <ScalarVariable name="onSlopeLow" valueReference="242" description="The fleet&apos;s output of this name" causality="input" variability="continuous">
      <Real unit="1/K2" min="-100000000" max="100000000" start="0"/>
    </ScalarVariable>
    <ScalarVariable name="onSlopeHigh" valueReference="243" description="The fleet&apos;s output of this name" causality="input" variability="continuous">
      <Real unit="1/K2" min="-100000000" max="100000000" start="0"/>
    </ScalarVariable>
    <ScalarVariable name="inverseTimeConstant" valueReference="400" description="One over resistance times capacitance (alpha)" causality="output" variability="discrete">
      <Real unit="1/s"/>
    </ScalarVariable>
    <ScalarVariable name="netCooling" valueReference="401" description="How far beyond the edge at which it stops a running device would settle (b)" causality="output" variability="discrete">
      <Real unit="K" relativeQuantity="true"/>
    </ScalarVariable>
    <ScalarVariable name="diffusivity" valueReference="402" description="Diffusivity (beta)" causality="output" variability="discrete">
      <Real unit="K2/s"/>
    </ScalarVariable>
    <ScalarVariable name="excitation" valueReference="403" description="From 0 to 1, how far the signals have displaced the guesses; below 0.95 they do not excite the estimator enough" causality="output" variability="discrete">
      <Real/>
    </ScalarVariable>
  </ModelVariables>
  <ModelStructure>
    <Outputs>
      <Unknown index="33" dependencies=""/>
      <Unknown index="34" dependencies=""/>
      <Unknown index="35" dependencies=""/>
      <Unknown index="36" dependencies=""/>
    </Outputs>
    <InitialUnknowns>
      <Unknown index="33" dependencies="1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27"/>
      <Unknown index="34" dependencies="1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27"/>
      <Unknown index="35" dependencies="1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27"/>
      <Unknown index="36" dependencies="1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27"/>
    </InitialUnknowns>
  </ModelStructure>
</fmiModelDescription>
