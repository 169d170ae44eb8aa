//! The block around one imported FMU, from the unit's variable table.

use super::{
    BuiltIn,
    clock::{self, FastClock},
    syntax::{SIGNAL_COLOUR, literal, placement, points, real, string},
};
use crate::{
    Causality, Type,
    input::Range,
    table::{Domain, Length, Output, Variable},
    units::{UNITS, Unit},
};

const ON_OFF_CURVE: &str = "{{-26, -10}, {-16, -10}, {-16, 10}, {-4, 10}, {-4, -10}, {8, -10}, {8, 10}, {20, 10}, {20, -10}, {26, -10}}";

pub(super) struct Block<'a> {
    pub unit: &'static Unit,
    built_in: &'a BuiltIn,
    /// Those of the unit's that have elements in this export.
    variables: Vec<&'static Variable>,
    period: String,
}

impl<'a> Block<'a> {
    pub fn new(unit: &'static Unit, built_in: &'a BuiltIn, fast_clocks: &[FastClock]) -> Self {
        let mut variables = unit.variables();
        variables.retain(|variable| !variable.references_with(built_in.labels.shape()).is_empty());
        Self { unit, built_in, variables, period: clock::period(unit, fast_clocks) }
    }

    fn with(&self, causality: Causality) -> impl Iterator<Item = &'static Variable> {
        self.variables.iter().copied().filter(move |variable| variable.causality == causality)
    }

    /// The one connector that needs no switch: the power, or else the first output that some unit reads.
    pub fn is_always_on(&self, name: &str) -> bool {
        let is_read = |output: &Variable| {
            let mut all = UNITS.iter().flat_map(Unit::variables);
            all.any(|variable| variable.causality == Causality::Input && variable.name == output.name)
        };
        let outputs = || self.with(Causality::Output);
        let main = outputs().find(|output| output.reference == Output::Power as u32 || is_read(output));
        main.or_else(|| outputs().next()).is_some_and(|output| output.name == name)
    }

    /// The centre and size of a connector, on an icon from -100 to 100.
    pub fn connector(&self, name: &str) -> Option<((f64, f64), f64)> {
        [(Causality::Input, -1.0), (Causality::Output, 1.0)].into_iter().find_map(|(causality, side)| {
            let place = self.with(causality).position(|variable| variable.name == name)?;
            let pitch = 190.0 / self.with(causality).count() as f64;
            let size = pitch.min(20.0);
            Some(((side * (100.0 + size / 2.0), 95.0 - pitch * (place as f64 + 0.5)), size))
        })
    }

    /// Each element's subscript, and its name in the import, which writes `x[1]` as `x_1_`.
    fn elements(&self, variable: &Variable) -> Vec<(String, String)> {
        let element = |reference| {
            let name = variable.element_name(reference);
            (name[variable.name.len()..].into(), name.replace(['[', ']'], "_"))
        };
        variable.references_with(self.built_in.labels.shape()).map(element).collect()
    }

    /// A variable's dimension and the prefix of its modifiers, both empty for a scalar.
    fn shape(&self, variable: &Variable) -> (String, &'static str) {
        match variable.length {
            Length::Scalar => (String::new(), ""),
            _ => (format!("[{}]", self.elements(variable).len()), "each "),
        }
    }

    /// What follows a name: the dimension, the unit of measure and, `with_limits`, the range.
    fn attributes(&self, variable: &Variable, with_limits: bool) -> String {
        let (dimension, each) = self.shape(variable);
        let mut attributes = unit_of_measure(variable);
        if let Some(range) = variable.range().filter(|_| with_limits) {
            let whole = variable.value_type() == Type::Integer;
            let bound = |value: f64| if whole { value.to_string() } else { real(value) };
            attributes.push(format!("min = {}", bound(range.min)));
            // OpenModelica's smallest builds have 31-bit integers. The FMU checks the range anyway.
            attributes.extend((!whole || range.max <= 1e9).then(|| format!("max = {}", bound(range.max))));
        }
        match attributes.is_empty() {
            true => dimension,
            false => format!("{dimension}({each}{})", attributes.join(&format!(", {each}"))),
        }
    }

    /// A parameter called `name` that starts as `variable` does.
    fn setting(&self, variable: &Variable, name: &str, description: &str, dialog: Option<String>) -> String {
        let built_in = self
            .built_in
            .starts
            .iter()
            .find(|(name, _)| *name == variable.name)
            .and_then(|(_, start)| variable.parse(start).ok());
        let mut start = built_in.or(variable.start()).as_ref().map(literal).unwrap_or_default();
        if variable.length != Length::Scalar {
            start = format!("fill({start}, {})", self.elements(variable).len());
        }
        let choices = match variable.domain {
            Domain::Choice(choices) => choices.to_vec(),
            Domain::File(format) => format.built_in.iter().map(|(name, _)| *name).collect(),
            _ => Vec::new(),
        };
        let choices: Vec<String> = choices.iter().map(|name| format!("choice = {}", string(name))).collect();
        let notes: Vec<String> = (dialog.into_iter())
            .chain((!choices.is_empty()).then(|| format!("choices({})", choices.join(", "))))
            .chain(variable.range().filter(Range::is_relative).map(|_| "absoluteValue = false".into()))
            .collect();
        format!(
            "parameter {:?} {name}{} = {start} {}{};",
            variable.value_type(),
            self.attributes(variable, true),
            string(description),
            if notes.is_empty() { String::new() } else { format!(" annotation({})", notes.join(", ")) }
        )
    }

    /// A connector, and the parameters that switch it on and stand in for it.
    fn port(&self, variable: &Variable) -> Vec<String> {
        let (name, is_input) = (variable.name, variable.causality == Causality::Input);
        let (kind, mut lines) = (if is_input { "Input" } else { "Output" }, Vec::new());
        let dialog = format!("Dialog(tab = \"{kind}s\")");
        let mut condition = String::new();
        if !self.is_always_on(name) {
            lines.push(format!(
                "parameter Boolean use_{name} = false \"Whether {name} has a connector\" \
                 annotation(Evaluate = true, HideResult = true, choices(checkBox = true), {dialog});"
            ));
            condition = format!(" if use_{name}");
        }
        let mut binding = String::new();
        if is_input {
            let description = format!("{name} without a connector, and until one is first read");
            lines.push(self.setting(variable, &format!("{name}_value"), &description, Some(dialog)));
        } else {
            let sources: Vec<_> = self.elements(variable).iter().map(|(_, it)| format!("fmu.{it}")).collect();
            binding = match variable.length {
                Length::Scalar => format!(" = {}", sources.concat()),
                _ => format!(" = {{{}}}", sources.join(", ")),
            };
        }
        let description = self.built_in.labels.describe(variable);
        let (centre, size) = self.connector(name).unwrap_or_default();
        lines.push(format!(
            "Modelica.Blocks.Interfaces.Real{kind} {name}{}{binding}{condition} {} annotation({});",
            self.attributes(variable, false),
            string(&description),
            placement(centre, size)
        ));
        lines
    }

    /// The import, which gets the block's parameters and the units of measure that it dropped.
    fn import(&self) -> String {
        let mut modifiers = Vec::new();
        for variable in &self.variables {
            let measure = unit_of_measure(variable).join(", ");
            for (subscript, element) in self.elements(variable) {
                match variable.causality {
                    Causality::Parameter => {
                        modifiers.push(format!("{element} = {}{subscript}", variable.name))
                    }
                    _ if measure.is_empty() => {}
                    _ => modifiers.push(format!("{element}({measure})")),
                }
            }
        }
        format!("Imported.{}_me_FMU fmu(\n      {});", self.unit.name, modifiers.join(",\n      "))
    }

    /// The two sources of an input, of which one exists, and their connections.
    fn feed(&self, input: &Variable) -> ([String; 2], Vec<String>) {
        let (name, (dimension, each)) = (input.name, self.shape(input));
        let shapes_start = self.variables.iter().any(|output| {
            matches!(output.domain, Domain::Computed { start_inputs, .. } if start_inputs.contains(&input.reference))
        });
        // No fleet acts on a temperature or an irradiance within an instant.
        let is_weather =
            input.range().is_some_and(|range| range == Range::TEMPERATURE || range.unit == "W/m2");
        let sources = [
            format!(
                "Internal.{} {name}_hold{dimension}({each}period = samplePeriod, {each}shapesStart = {}, \
                 value = {name}_value) if use_{name};",
                if is_weather { "WeatherHold" } else { "Hold" },
                shapes_start || is_weather
            ),
            format!(
                "Modelica.Blocks.Sources.Constant {name}_constant{dimension}(k = {name}_value) if not use_{name};"
            ),
        ];
        let connections = |(at, element): (String, String)| {
            [
                format!("connect({name}{at}, {name}_hold{at}.u);"),
                format!("connect({name}_hold{at}.y, fmu.{element});"),
                format!("connect({name}_constant{at}.y, fmu.{element});"),
            ]
        };
        (sources, self.elements(input).into_iter().flat_map(connections).collect())
    }

    fn icon(&self) -> String {
        let text = |corners: [(f64, f64); 2], text: &str, style: &str| {
            format!("Text(extent = {}, textString = \"{text}\"{style})", points(&corners))
        };
        let mut graphics = vec![
            format!(
                "Rectangle(extent = {{{{-100, -100}}, {{100, 100}}}}, radius = 10, lineColor = {SIGNAL_COLOUR}, \
                 fillColor = {{235, 244, 252}}, fillPattern = FillPattern.Solid)"
            ),
            format!("Line(points = {ON_OFF_CURVE}, color = {{200, 70, 40}}, thickness = 0.5)"),
            text([(-150.0, 105.0), (150.0, 135.0)], "%name", ", textColor = {0, 0, 255}"),
            text([(-150.0, -130.0), (150.0, -105.0)], self.unit.name, ""),
        ];
        for Variable { name, .. } in &self.variables {
            let Some(((x, y), _)) = self.connector(name) else { continue };
            let (left, side) = if x < 0.0 { (-96.0, "Left") } else { (28.0, "Right") };
            let shown =
                if self.is_always_on(name) { String::new() } else { format!(", visible = use_{name}") };
            let style = format!(", horizontalAlignment = TextAlignment.{side}{shown}");
            graphics.push(text([(left, y - 5.0), (left + 68.0, y + 5.0)], name, &style));
        }
        format!("annotation(Icon(graphics = {{\n      {}}}));", graphics.join(",\n      "))
    }

    pub fn text(&self) -> String {
        let parameter =
            |variable: &Variable| self.setting(variable, variable.name, &variable.described(), None);
        let mut public: Vec<String> = self.with(Causality::Parameter).map(parameter).collect();
        public.push(format!(
            "parameter Real samplePeriod(unit = \"s\") = {} \"Time between two readings of the inputs\" \
             annotation(Dialog(tab = \"Inputs\"));",
            self.period
        ));
        let ports = self.with(Causality::Input).chain(self.with(Causality::Output));
        public.extend(ports.flat_map(|variable| self.port(variable)));
        public.push(self.import());
        let (sources, connections): (Vec<_>, Vec<_>) =
            self.with(Causality::Input).map(|input| self.feed(input)).unzip();
        let indented =
            |lines: Vec<String>| lines.iter().map(|line| format!("    {line}\n")).collect::<String>();
        format!(
            "  model {name} {}\n{}  protected\n{}  equation\n{}    {}\n  end {name};\n\n",
            string(self.unit.description),
            indented(public),
            indented(sources.concat()),
            indented(connections.concat()),
            self.icon(),
            name = self.unit.name
        )
    }
}

/// The attributes `unit` and `displayUnit`, for a real number.
fn unit_of_measure(variable: &Variable) -> Vec<String> {
    let Some(range) = variable.range().filter(|_| variable.value_type() == Type::Real) else {
        return Vec::new();
    };
    let unit = if range.unit.is_empty() { "1" } else { range.unit };
    // Tools convert prefixes and degrees Celsius unasked, but not kWh or the like.
    let display = range.display().map(|(name, ..)| name).filter(|name| *name == "degC" || name[1..] == *unit);
    let display = display.or(range.is_relative().then_some(unit));
    [("unit", Some(unit)), ("displayUnit", display)]
        .into_iter()
        .filter_map(|(attribute, name)| Some(format!("{attribute} = {}", string(name?))))
        .collect()
}
