<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="2.0" modelName="Controller" guid="{d52c991c-3d32-49c1-863a-f625909f6cc9}" description="Makes a fleet follow a power request, knowing only its metered power" version="0.1.0" license="MIT OR Apache-2.0" generationTool="thermofleet" variableNamingConvention="structured" numberOfEventIndicators="0">
  <ModelExchange modelIdentifier="Controller" canGetAndSetFMUstate="true" canSerializeFMUstate="true" canNotUseMemoryManagementFunctions="true" completedIntegratorStepNotNeeded="true"/>
  <CoSimulation modelIdentifier="Controller" canGetAndSetFMUstate="true" canSerializeFMUstate="true" canNotUseMemoryManagementFunctions="true" canHandleVariableCommunicationStepSize="true"/>
  <UnitDefinitions>
    <Unit name="Hz">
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
    <Unit name="W/Hz">
      <BaseUnit kg="1" m="2" s="-2"/>
    </Unit>
    <Unit name="s">
      <BaseUnit s="1"/>
    </Unit>
  </UnitDefinitions>
  <LogCategories>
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
    <ScalarVariable name="meterNoise" valueReference="40" description="Standard deviation of measuredPower&apos;s error, as a share of the baseline power" causality="parameter" variability="fixed">
      <Real min="0" max="1" start="0.005"/>
    </ScalarVariable>
    <ScalarVariable name="nominalFrequency" valueReference="41" description="The grid&apos;s nominal frequency" causality="parameter" variability="fixed">
      <Real unit="Hz" min="10" max="100" start="50"/>
    </ScalarVariable>
    <ScalarVariable name="frequencyResponseShare" valueReference="42" description="Share of devices with a frequency relay" causality="parameter" variability="fixed">
      <Real min="0" max="1" start="0"/>
    </ScalarVariable>
    <ScalarVariable name="frequencyDeadband" valueReference="43" description="Deviation at which the first relay acts" causality="parameter" variability="fixed">
      <Real unit="Hz" min="0" max="10" start="0.015"/>
    </ScalarVariable>
    <ScalarVariable name="frequencyFullResponse" valueReference="44" description="Deviation at which the last relay acts" causality="parameter" variability="fixed">
      <Real unit="Hz" min="0" max="10" start="0.5"/>
    </ScalarVariable>
    <ScalarVariable name="comfortMargin" valueReference="45" description="How far past its band a relay may hold a device" causality="parameter" variability="fixed">
      <Real unit="K" relativeQuantity="true" min="0" max="30" start="1"/>
    </ScalarVariable>
    <ScalarVariable name="frequencyPayback" valueReference="46" description="Share of its rated power with which a released device makes up the energy it missed" causality="parameter" variability="fixed">
      <Real min="0.001" max="1" start="0.05"/>
    </ScalarVariable>
    <ScalarVariable name="method" valueReference="70" description="How commands are chosen: one-step" causality="parameter" variability="fixed">
      <String start="one-step"/>
    </ScalarVariable>
    <ScalarVariable name="cellsPerHalfBand" valueReference="71" description="Cells of the model in half a dead band; 0 chooses them" causality="parameter" variability="fixed">
      <Integer min="0" max="10000" start="0"/>
    </ScalarVariable>
    <ScalarVariable name="clusters" valueReference="72" description="Clusters of like devices in each group of the fleet; 0 chooses them" causality="parameter" variability="fixed">
      <Integer min="0" max="512" start="0"/>
    </ScalarVariable>
    <ScalarVariable name="maxSetpointOffset" valueReference="80" description="Largest set-point offset either way" causality="parameter" variability="fixed">
      <Real unit="K" relativeQuantity="true" min="0" max="30" start="0.5"/>
    </ScalarVariable>
    <ScalarVariable name="loopDelay" valueReference="81" description="Ticks that the loop adds between a measurement and its command&apos;s effect; 1 fits a Jacobi master" causality="parameter" variability="fixed">
      <Integer min="0" max="300" start="1"/>
    </ScalarVariable>
    <ScalarVariable name="frequencyGain" valueReference="82" description="Added to the request for each hertz above nominalFrequency" causality="parameter" variability="fixed">
      <Real unit="W/Hz" min="0" max="1e13" start="0"/>
    </ScalarVariable>
    <ScalarVariable name="absoluteRequest" valueReference="83" description="Whether powerRequest is the whole power; otherwise it is the power above the baseline" causality="parameter" variability="fixed">
      <Boolean start="false"/>
    </ScalarVariable>
    <ScalarVariable name="predictRequest" valueReference="84" description="Whether to aim at where powerRequest is heading, as learnt from its past" causality="parameter" variability="fixed">
      <Boolean start="true"/>
    </ScalarVariable>
    <ScalarVariable name="ambientTemperature" valueReference="200" description="Temperature around the devices" causality="input" variability="continuous">
      <Real unit="K" displayUnit="degC" min="180" max="400" start="305.15"/>
    </ScalarVariable>
    <ScalarVariable name="frequency" valueReference="203" description="Grid frequency; 0 counts as nominal" causality="input" variability="continuous">
      <Real unit="Hz" min="0" max="100" start="50"/>
    </ScalarVariable>
    <ScalarVariable name="measuredPower" valueReference="220" description="The fleet&apos;s metered power; NaN if it is missing" causality="input" variability="continuous">
      <Real unit="W" displayUnit="kW" min="-1e15" max="1e15" start="0"/>
    </ScalarVariable>
    <ScalarVariable name="powerRequest" valueReference="221" description="Power wanted above the baseline" causality="input" variability="continuous">
      <Real unit="W" displayUnit="kW" min="-1e15" max="1e15" start="0"/>
    </ScalarVariable>
    <ScalarVariable name="baselinePower" valueReference="350" description="Power that the fleet settles to when left alone at this ambient temperature" causality="output" variability="discrete">
      <Real unit="W" displayUnit="kW"/>
    </ScalarVariable>
    <ScalarVariable name="targetPower" valueReference="360" description="Power that the request of the last tick asked of the fleet" causality="output" variability="discrete">
      <Real unit="W" displayUnit="kW"/>
    </ScalarVariable>
    <ScalarVariable name="setpointOffset" valueReference="361" description="Set-point offset for every device" causality="output" variability="discrete">
      <Real unit="K" relativeQuantity="true"/>
    </ScalarVariable>
    <ScalarVariable name="binSwitchProbability[1]" valueReference="370" description="Switching probability for the devices in one tenth of the band, from cold to warm" causality="output" variability="discrete">
      <Real/>
    </ScalarVariable>
    <ScalarVariable name="binSwitchProbability[2]" valueReference="371" description="Switching probability for the devices in one tenth of the band, from cold to warm" causality="output" variability="discrete">
      <Real/>
    </ScalarVariable>
    <ScalarVariable name="binSwitchProbability[3]" valueReference="372" description="Switching probability for the devices in one tenth of the band, from cold to warm" causality="output" variability="discrete">
      <Real/>
    </ScalarVariable>
    <ScalarVariable name="binSwitchProbability[4]" valueReference="373" description="Switching probability for the devices in one tenth of the band, from cold to warm" causality="output" variability="discrete">
      <Real/>
    </ScalarVariable>
    <ScalarVariable name="binSwitchProbability[5]" valueReference="374" description="Switching probability for the devices in one tenth of the band, from cold to warm" causality="output" variability="discrete">
      <Real/>
    </ScalarVariable>
    <ScalarVariable name="binSwitchProbability[6]" valueReference="375" description="Switching probability for the devices in one tenth of the band, from cold to warm" causality="output" variability="discrete">
      <Real/>
    </ScalarVariable>
    <ScalarVariable name="binSwitchProbability[7]" valueReference="376" description="Switching probability for the devices in one tenth of the band, from cold to warm" causality="output" variability="discrete">
      <Real/>
    </ScalarVariable>
    <ScalarVariable name="binSwitchProbability[8]" valueReference="377" description="Switching probability for the devices in one tenth of the band, from cold to warm" causality="output" variability="discrete">
      <Real/>
    </ScalarVariable>
    <ScalarVariable name="binSwitchProbability[9]" valueReference="378" description="Switching probability for the devices in one tenth of the band, from cold to warm" causality="output" variability="discrete">
      <Real/>
    </ScalarVariable>
    <ScalarVariable name="binSwitchProbability[10]" valueReference="379" description="Switching probability for the devices in one tenth of the band, from cold to warm" causality="output" variability="discrete">
      <Real/>
    </ScalarVariable>
  </ModelVariables>
  <ModelStructure>
    <Outputs>
      <Unknown index="39" dependencies=""/>
      <Unknown index="40" dependencies=""/>
      <Unknown index="41" dependencies=""/>
      <Unknown index="42" dependencies=""/>
      <Unknown index="43" dependencies=""/>
      <Unknown index="44" dependencies=""/>
      <Unknown index="45" dependencies=""/>
      <Unknown index="46" dependencies=""/>
      <Unknown index="47" dependencies=""/>
      <Unknown index="48" dependencies=""/>
      <Unknown index="49" dependencies=""/>
      <Unknown index="50" dependencies=""/>
      <Unknown index="51" dependencies=""/>
    </Outputs>
    <InitialUnknowns>
      <Unknown index="39" dependencies="1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34 35"/>
      <Unknown index="40" dependencies="1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34 35 36 38"/>
      <Unknown index="41" dependencies="1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34"/>
      <Unknown index="42" dependencies="1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34"/>
      <Unknown index="43" dependencies="1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34"/>
      <Unknown index="44" dependencies="1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34"/>
      <Unknown index="45" dependencies="1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34"/>
      <Unknown index="46" dependencies="1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34"/>
      <Unknown index="47" dependencies="1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34"/>
      <Unknown index="48" dependencies="1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34"/>
      <Unknown index="49" dependencies="1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34"/>
      <Unknown index="50" dependencies="1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34"/>
      <Unknown index="51" dependencies="1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34"/>
    </InitialUnknowns>
  </ModelStructure>
</fmiModelDescription>
