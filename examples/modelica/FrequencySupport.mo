package FrequencySupport "A fleet of air conditioners supports a power system that is written in Modelica"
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
    Thermofleet.Population fleet(frequencyResponseShare = 1, use_frequency = true);
    Area area;
  equation
    connect(area.frequency, fleet.frequency);
    connect(fleet.power, area.loadPower);
    annotation(experiment(StopTime = 60, Interval = 0.02));
  end LossOfGeneration;
end FrequencySupport;
