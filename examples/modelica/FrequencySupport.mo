package FrequencySupport "A fleet of air conditioners supports a small power system"
  model Fleet "The imported Population, with every input but frequency at its default"
    parameter Integer deviceCount = 10000;
    parameter Real frequencyResponseShare = 1 "Share of devices with a frequency relay";
    // Bind any of these where the fleet is used, as in Fleet fleet(setpointOffset = 0.2).
    input Real ambientTemperature(unit = "K") = 305.15;
    input Real setpointOffset(unit = "K") = 0;
    input Real switchProbability = 0;
    input Real voltage = 1 "Per unit";
    Modelica.Blocks.Interfaces.RealInput frequency(unit = "Hz");
    Modelica.Blocks.Interfaces.RealOutput power(unit = "W");
    // The import writes name[k] as name_k_.
    Population_me_FMU population(
      deviceCount = deviceCount,
      frequencyResponseShare = frequencyResponseShare,
      frequency = frequency,
      ambientTemperature = ambientTemperature,
      setpointOffset = setpointOffset,
      switchProbability = switchProbability,
      voltage = voltage,
      binSwitchProbability_1_ = 0,
      binSwitchProbability_2_ = 0,
      binSwitchProbability_3_ = 0,
      binSwitchProbability_4_ = 0,
      binSwitchProbability_5_ = 0,
      binSwitchProbability_6_ = 0,
      binSwitchProbability_7_ = 0,
      binSwitchProbability_8_ = 0,
      binSwitchProbability_9_ = 0,
      binSwitchProbability_10_ = 0);
  equation
    power = population.power;
  end Fleet;

  model Area "The swing equation with a governor"
    parameter Real ratedPower(unit = "W") = 1e9;
    parameter Real inertiaConstant(unit = "s") = 5;
    parameter Real loadDamping = 1;
    parameter Real droop = 0.05;
    parameter Real governorTimeConstant(unit = "s") = 8;
    parameter Real lostPower(unit = "W") = 5e7;
    parameter Real lossTime(unit = "s") = 5;
    Modelica.Blocks.Interfaces.RealInput loadPower(unit = "W");
    Modelica.Blocks.Interfaces.RealOutput frequency(unit = "Hz");
    Real deviation(start = 0, fixed = true) "Of the frequency, per unit";
    Real governor(start = 0, fixed = true) "Extra generation, per unit";
    Real extraLoad "Per unit";
    discrete Real balancedLoad(start = 0, fixed = true) "The fleet's power when the generation is lost";
  equation
    when time >= lossTime then
      balancedLoad = loadPower;
    end when;
    extraLoad = if time >= lossTime then (lostPower + loadPower - balancedLoad) / ratedPower else 0;
    2 * inertiaConstant * der(deviation) = governor - extraLoad - loadDamping * deviation;
    governorTimeConstant * der(governor) = -governor - deviation / droop;
    frequency = 50 * (1 + deviation);
  end Area;

  model LossOfGeneration "A 1 GW system loses 50 MW"
    Fleet fleet;
    Area area;
  equation
    connect(area.frequency, fleet.frequency);
    connect(fleet.power, area.loadPower);
    annotation(experiment(StopTime = 60, Interval = 0.02));
  end LossOfGeneration;
end FrequencySupport;
