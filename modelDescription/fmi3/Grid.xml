<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="3.0" modelName="Grid" instantiationToken="{838113ea-9cbd-4b18-9b0a-4f305c92f71d}" description="A one-area power system: the swing equation with a governor, starting in balance" version="0.1.0" license="MIT OR Apache-2.0" generationTool="thermofleet" variableNamingConvention="structured">
  <ModelExchange modelIdentifier="Grid" canGetAndSetFMUState="true" canSerializeFMUState="true"/>
  <CoSimulation modelIdentifier="Grid" canGetAndSetFMUState="true" canSerializeFMUState="true" canHandleVariableCommunicationStepSize="true"/>
  <UnitDefinitions>
    <Unit name="Hz">
      <BaseUnit s="-1"/>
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
  <TypeDefinitions>
    <Float64Type name="Frequency" unit="Hz"/>
    <Float64Type name="Power" unit="W" displayUnit="kW"/>
    <Float64Type name="Time" unit="s"/>
  </TypeDefinitions>
  <LogCategories>
    <Category name="logEvents" description="Each call that runs ticks"/>
    <Category name="logStatusWarning" description="Settings that are probably not what was meant"/>
    <Category name="logStatusError" description="Refused calls"/>
  </LogCategories>
  <DefaultExperiment startTime="0" stopTime="60" stepSize="0.01"/>
  <ModelVariables>
    <Float64 name="timeStep" valueReference="2" description="Time between two ticks" causality="parameter" variability="fixed" declaredType="Time" min="0.0001" max="3600" start="0.01"/>
    <Float64 name="nominalFrequency" valueReference="41" description="The grid&apos;s nominal frequency" causality="parameter" variability="fixed" declaredType="Frequency" min="10" max="100" start="50"/>
    <Float64 name="ratedPower" valueReference="120" description="Size of the system, on which the other parameters are based" causality="parameter" variability="fixed" declaredType="Power" min="1000" max="1e13" start="1000000000"/>
    <Float64 name="inertiaConstant" valueReference="121" description="Stored kinetic energy over ratedPower" causality="parameter" variability="fixed" declaredType="Time" min="0.01" max="100" start="5"/>
    <Float64 name="loadDamping" valueReference="122" description="Per-unit change of the other load for a per-unit change of frequency" causality="parameter" variability="fixed" min="0" max="100" start="1"/>
    <Float64 name="droop" valueReference="123" description="Per-unit fall of frequency at which the governors would add ratedPower" causality="parameter" variability="fixed" min="0.001" max="1000" start="0.05"/>
    <Float64 name="governorTimeConstant" valueReference="124" description="Lag of governors and turbines" causality="parameter" variability="fixed" declaredType="Time" min="0.01" max="1000" start="8"/>
    <Boolean name="waitForLoad" valueReference="125" description="Balance the first loadPower that is not 0; for masters that send 0 until the fleet has stepped" causality="parameter" variability="fixed" start="false"/>
    <Float64 name="loadPower" valueReference="230" description="Power of the fleet; generation matches it at the start" causality="input" variability="continuous" declaredType="Power" min="-1e15" max="1e15" start="0"/>
    <Float64 name="disturbance" valueReference="231" description="Generation lost, or other load added" causality="input" variability="continuous" declaredType="Power" min="-1e15" max="1e15" start="0"/>
    <Float64 name="frequency" valueReference="390" description="System frequency" causality="output" variability="discrete" declaredType="Frequency"/>
    <Float64 name="time" valueReference="0" description="Seconds since 1 January 00:00 local time" causality="independent" variability="continuous" declaredType="Time"/>
    <Float64 name="eventIndicator" valueReference="2000000000" description="1 while an event is overdue, and otherwise -1" causality="local" variability="continuous"/>
  </ModelVariables>
  <ModelStructure>
    <Output valueReference="390" dependencies=""/>
    <InitialUnknown valueReference="390" dependencies="2 41 120 121 122 123 124 125"/>
    <EventIndicator valueReference="2000000000"/>
  </ModelStructure>
</fmiModelDescription>
