//! The fleets that each method is known to get wrong.

use super::{
    Method, Role,
    fineness::{Planner, blur},
    holds::Holds,
};
use crate::{error::quoted, fleet::Group};

/// With relays on up to this share of the devices, the error after a hold stays under 3 % of the mean power.
const FEW_RELAYS: f64 = 0.5;
/// The same for houses, whose masses a hold warms apart while a cluster has one for all.
const FEW_RELAYS_ON_HOUSES: f64 = 0.15;

/// What to say if a method meets a fleet that it is known to get wrong.
pub(super) fn warning(planner: Planner, group: &Group, clusters: usize) -> Option<String> {
    let blur = blur(&planner.typical(group));
    let (few_relays, percent) = if group.coasts() { (FEW_RELAYS_ON_HOUSES, 20) } else { (FEW_RELAYS, 5) };
    let fault = match planner.options.method {
        Method::Bins { .. } | Method::DiffusionAdvection { .. } if blur > 0.5 => {
            "noise takes many devices out of the band"
        }
        Method::Bins { .. } => "events and set-point steps take devices beyond the bins",
        Method::DiffusionAdvection { .. } => "noise and spread act otherwise than as one diffusivity",
        _ if clusters == 1 && group.period_variation() > blur + 1e-6 => {
            "the spread of periods damps oscillations more than noise does"
        }
        _ if planner.options.relays.share > few_relays && Holds::suit(group.median()) => {
            return Some(format!(
                "in the group {} relays leave debts that depend on each device's phase, which an aggregate holds only in the mean: \
                     after a hold of many minutes the power may be off by {percent} percent; Population avoids that",
                quoted(&group.name)
            ));
        }
        _ => {
            let warning =
                |caveat| format!("in the group {} {caveat}; Population avoids that", quoted(&group.name));
            return group.caveat().filter(|_| planner.role == Role::Plant).map(warning);
        }
    };
    Some(format!(
        "in the group {} {fault}, which this method misses: a transient may be off by 0.05 of the installed power or more; \
             the default method and clusters avoid that",
        quoted(&group.name)
    ))
}
