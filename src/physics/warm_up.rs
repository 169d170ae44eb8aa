//! A steady start for kinds whose stationary state has no closed form: running them up to it.

use super::{AnyArrays, GroupPhysics, Order, Pass};

/// Runs devices that were made for [`GroupPhysics::warm_up_step`] through the `duration` before the start, without lockout.
pub(super) fn run(
    physics: &dyn GroupPhysics,
    order: &Order,
    duration: f64,
    arrays: &mut AnyArrays,
    on: &mut [u64],
) {
    let (time_step, present) = (physics.warm_up_step(duration), order.present());
    let (mut modes, barred) = (on.to_vec(), vec![0; on.len()]);
    for back in (1..=(duration / time_step).round() as u64).rev() {
        let situation = order.situation.earlier(
            &order.history,
            order.situation.time - back as f64 * time_step,
            time_step,
        );
        // Ticks before the start have numbers of their own, and so other random draws than those after it.
        let tick = physics.tick(&situation, order.seeds, back.wrapping_neg());
        modes.copy_from_slice(on);
        let pass = Pass {
            first: order.first,
            present: &present,
            modes: &modes,
            next: on,
            debt: None,
            barred: &barred,
        };
        arrays.prepare(order.level, &tick);
        arrays.heat(order.level, &tick, pass, None);
    }
}
