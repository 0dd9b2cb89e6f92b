//! The numbers that tell this screen which chart or column was clicked.

/// `Canvas::bars` always reports chart 0.
pub const ONES_CHART: usize = 0;
pub const HISTORY_CHART: usize = 1;
pub const ESTIMATE_CHART: usize = 2;

// The first column of each sortable table. None is 0, so the default sort leaves every table in its own order.
pub const LIST_COLUMNS: usize = 10;
pub const PLAN_COLUMNS: usize = 20;
pub const LEVEL_COLUMNS: usize = 30;
pub const WORKER_COLUMNS: usize = 40;
pub const ONES_COLUMNS: usize = 50;
