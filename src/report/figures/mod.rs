//! Figures, as SVG and as the data behind them.
