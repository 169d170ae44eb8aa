//! The parameters that say how finely a unit's own model divides the fleet.

use crate::{
    aggregate::Resolution,
    table::{Values, Variable, integer},
};

variables! { pub TABLE:
    CELLS = Variable::parameter(71, "cellsPerHalfBand", integer(0, Resolution::CELLS),
        "Cells of the model in half a dead band; 0 chooses them");
    CLUSTERS = Variable::parameter(72, "clusters", integer(0, Resolution::CLUSTERS),
        "Clusters of like devices in each group of the fleet; 0 chooses them");
}

pub fn resolution(values: &Values) -> Resolution {
    Resolution {
        cells_per_half_band: values.count(&CELLS),
        clusters: values.count(&CLUSTERS),
        ..Resolution::default()
    }
}
