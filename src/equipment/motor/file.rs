//! A group's `motor` in the fleet file, under the composite load model's names.

use crate::{
    error::Result,
    input::{Range, json::Node},
};

const VOLTAGE: Range = Range::new(0.0, 1.0, "");
const TIME: Range = Range::new(0.0, 1e4, "s");
const LAG: Range = Range { min: 1e-3, ..TIME };
const IMPEDANCE: Range = Range::new(0.01, 1.0, "");
const HEAT: Range = Range::new(0.0, 1e4, "");
const FACTOR: Range = Range::new(0.0, 100.0, "");
const EXPONENT: Range = Range::new(0.1, 10.0, "");
const SLOPE: Range = Range::new(-10.0, 10.0, "");

macro_rules! parameters {
    ($($field:ident: $key:literal = $usual:literal in $range:expr;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub(crate) struct Parameters {
            /// Without these two, the unit's stall voltage and the equipment's power factor apply.
            pub v_stall: Option<f64>,
            pub power_factor: Option<f64>,
            $(pub $field: f64,)*
        }

        impl Parameters {
            pub const USUAL: Self = Self { v_stall: None, power_factor: None, $($field: $usual,)* };

            fn read_each(node: &Node) -> Result<Self> {
                let object = node.object(&["Vstall", "CompPF", $($key),*])?;
                let optional = |key, range| object.get(key).map(|node| node.number(range)).transpose();
                Ok(Self {
                    v_stall: optional("Vstall", VOLTAGE)?,
                    power_factor: optional("CompPF", Range::new(0.3, 1.0, ""))?,
                    $($field: object.number_or($key, $range, $usual)?,)*
                })
            }
        }
    };
}

// The defaults are those of the composite load cases in InterPSS and PyDSS. The last three are ours, and assumed.
parameters! {
    t_stall: "Tstall" = 0.032 in TIME;
    r_stall: "Rstall" = 0.1 in IMPEDANCE;
    x_stall: "Xstall" = 0.1 in IMPEDANCE;
    f_rst: "Frst" = 0.2 in Range::SHARE;
    v_rst: "Vrst" = 0.95 in Range::new(0.0, 2.0, "");
    t_rst: "Trst" = 0.3 in TIME;
    f_uvr: "Fuvr" = 0.1 in Range::SHARE;
    v_tr1: "Vtr1" = 0.6 in VOLTAGE;
    t_tr1: "Ttr1" = 0.02 in TIME;
    v_tr2: "Vtr2" = 0.0 in VOLTAGE;
    t_tr2: "Ttr2" = 9999.0 in TIME;
    vc1_off: "Vc1off" = 0.5 in VOLTAGE;
    vc2_off: "Vc2off" = 0.4 in VOLTAGE;
    vc1_on: "Vc1on" = 0.6 in VOLTAGE;
    vc2_on: "Vc2on" = 0.5 in VOLTAGE;
    t_th: "Tth" = 15.0 in LAG;
    th1_t: "Th1t" = 0.7 in HEAT;
    th2_t: "Th2t" = 1.9 in HEAT;
    t_v: "Tv" = 0.025 in TIME;
    v_brk: "Vbrk" = 0.86 in Range::new(0.1, 1.0, "");
    kp1: "Kp1" = 0.0 in FACTOR;
    np1: "Np1" = 1.0 in EXPONENT;
    kq1: "Kq1" = 6.0 in FACTOR;
    nq1: "Nq1" = 2.0 in EXPONENT;
    kp2: "Kp2" = 12.0 in FACTOR;
    np2: "Np2" = 3.2 in EXPONENT;
    kq2: "Kq2" = 11.0 in FACTOR;
    nq2: "Nq2" = 2.5 in EXPONENT;
    kpf: "Kpf" = 1.0 in SLOPE;
    kqf: "Kqf" = -3.3 in SLOPE;
    first_return: "first_return_s" = 120.0 in Range { min: 1.0, ..TIME };
    last_return: "last_return_s" = 480.0 in Range { min: 1.0, ..TIME };
    inrush_time: "inrush_s" = 0.15 in Range::new(0.0, 2.0, "s");
}

impl Parameters {
    pub fn read(node: &Node) -> Result<Self> {
        let given = Self::read_each(node)?;
        let ordered = [
            ("Vc2off", given.vc2_off, "Vc1off", given.vc1_off),
            ("Vc2on", given.vc2_on, "Vc1on", given.vc1_on),
            ("Vc2off", given.vc2_off, "Vc2on", given.vc2_on),
            ("Vc1off", given.vc1_off, "Vc1on", given.vc1_on),
            ("Th1t", given.th1_t, "Th2t", given.th2_t),
            ("first_return_s", given.first_return, "last_return_s", given.last_return),
        ];
        match ordered.iter().find(|(_, low, _, high)| low > high) {
            Some((lower, low, upper, high)) => Err(node.error(format_args!(
                "has {lower} at {low}, above {upper} at {high}; lower the first or raise the second"
            ))),
            None => Ok(given),
        }
    }
}
