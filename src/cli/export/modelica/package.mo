within ;
package Thermofleet "Fleets of thermostatically controlled loads"
  extends Modelica.Icons.Package;

  package Examples "Closed loops to simulate and to copy"
    extends Modelica.Icons.ExamplesPackage;
@examples@
  end Examples;

@blocks@
  package Internal "How the blocks read their inputs"
    extends Modelica.Icons.InternalPackage;

    partial block PartialHold
      "Reads an input midway between two ticks. An import's outputs all depend on its inputs, so a loop of imports needs this"
      parameter Real period(unit = "s") "Time between two ticks";
      parameter Boolean shapesStart = false "Whether to read the input at the start too";
      parameter Real value = 0 "Stands in for the input until it is first read";
      Modelica.Blocks.Interfaces.RealInput u;
      Modelica.Blocks.Interfaces.RealOutput y;
    protected
      parameter Real firstTime(unit = "s", fixed = false);
      Boolean due;
      discrete Real held;
    initial equation
      firstTime = time + period / 2;
    equation
      due = sample(firstTime, period);
      when {due, initial()} then
        held = if due or shapesStart then u else value;
      end when;
      y = pre(held);
    end PartialHold;

    block Hold "For an input that may close a loop: the initial equations see its stand-in"
      extends PartialHold;
    initial equation
      pre(held) = value;
    end Hold;

    block WeatherHold "For the weather, which closes no loop: the initial equations see the input itself"
      extends PartialHold;
    initial equation
      pre(held) = u;
    end WeatherHold;
  end Internal;

  annotation(version = "@version@", Documentation(info = "<html>
<p>One block for each FMU of thermofleet. Run <code>omc import.mos</code> in the folder above before you open this
package, and again after each export.</p>
<p>A block starts with no inputs and one output. Switch a connector <code>x</code> on with <code>use_x</code>, under the
tabs Inputs and Outputs. An input that is off keeps the value of <code>x_value</code>. Every output can be plotted under
<code>fmu</code>, whether or not it has a connector.</p>
<p>Inputs are read midway between two ticks, so loops need nothing added. Give the blocks of a loop the same
<code>timeStep</code> and fleet. Time is seconds since 1 January 00:00, and temperatures are in kelvin.</p>
</html>"));
end Thermofleet;
