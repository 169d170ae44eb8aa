<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="2.0" modelName="Grid" guid="{838113ea-9cbd-4b18-9b0a-4f305c92f71d}" description="A one-area power system: the swing equation with a governor, starting in balance" version="0.1.0" license="MIT OR Apache-2.0" generationTool="thermofleet" variableNamingConvention="structured" numberOfEventIndicators="1">
  <ModelExchange modelIdentifier="Grid" canGetAndSetFMUstate="true" canSerializeFMUstate="true" canNotUseMemoryManagementFunctions="true" completedIntegratorStepNotNeeded="true"/>
  <CoSimulation modelIdentifier="Grid" canGetAndSetFMUstate="true" canSerializeFMUstate="true" canNotUseMemoryManagementFunctions="true" canHandleVariableCommunicationStepSize="true"/>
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
  <LogCategories>
    <Category name="logEvents" description="Each call that runs ticks"/>
    <Category name="logStatusWarning" description="Settings that are probably not what was meant"/>
    <Category name="logStatusError" description="Refused calls"/>
  </LogCategories>
  <DefaultExperiment startTime="0" stopTime="60" stepSize="0.01"/>
  <ModelVariables>
    <ScalarVariable name="timeStep" valueReference="2" description="Time between two ticks" causality="parameter" variability="fixed">
      <Real unit="s" min="0.0001" max="3600" start="0.01"/>
    </ScalarVariable>
    <ScalarVariable name="nominalFrequency" valueReference="41" description="The grid&apos;s nominal frequency" causality="parameter" variability="fixed">
      <Real unit="Hz" min="10" max="100" start="50"/>
    </ScalarVariable>
    <ScalarVariable name="ratedPower" valueReference="120" description="Size of the system, on which the other parameters are based" causality="parameter" variability="fixed">
      <Real unit="W" displayUnit="kW" min="1000" max="1e13" start="1000000000"/>
    </ScalarVariable>
    <ScalarVariable name="inertiaConstant" valueReference="121" description="Stored kinetic energy over ratedPower" causality="parameter" variability="fixed">
      <Real unit="s" min="0.01" max="100" start="5"/>
    </ScalarVariable>
    <ScalarVariable name="loadDamping" valueReference="122" description="Per-unit change of the other load for a per-unit change of frequency" causality="parameter" variability="fixed">
      <Real min="0" max="100" start="1"/>
    </ScalarVariable>
    <ScalarVariable name="droop" valueReference="123" description="Per-unit fall of frequency at which the governors would add ratedPower" causality="parameter" variability="fixed">
      <Real min="0.001" max="1000" start="0.05"/>
    </ScalarVariable>
    <ScalarVariable name="governorTimeConstant" valueReference="124" description="Lag of governors and turbines" causality="parameter" variability="fixed">
      <Real unit="s" min="0.01" max="1000" start="8"/>
    </ScalarVariable>
    <ScalarVariable name="waitForLoad" valueReference="125" description="Balance the first loadPower that is not 0; for masters that send 0 until the fleet has stepped" causality="parameter" variability="fixed">
      <Boolean start="false"/>
    </ScalarVariable>
    <ScalarVariable name="loadPower" valueReference="230" description="Power of the fleet; generation matches it at the start" causality="input" variability="continuous">
      <Real unit="W" displayUnit="kW" min="-1e15" max="1e15" start="0"/>
    </ScalarVariable>
    <ScalarVariable name="disturbance" valueReference="231" description="Generation lost, or other load added" causality="input" variability="continuous">
      <Real unit="W" displayUnit="kW" min="-1e15" max="1e15" start="0"/>
    </ScalarVariable>
    <ScalarVariable name="frequency" valueReference="390" description="System frequency" causality="output" variability="discrete">
      <Real unit="Hz"/>
    </ScalarVariable>
  </ModelVariables>
  <ModelStructure>
    <Outputs>
      <Unknown index="11" dependencies=""/>
    </Outputs>
    <InitialUnknowns>
      <Unknown index="11" dependencies="1 2 3 4 5 6 7 8"/>
    </InitialUnknowns>
  </ModelStructure>
</fmiModelDescription>
