//! Theorem 5.1 in symbols, as docs/probability.md proves it.

use crate::explorer::theme;
use crate::explorer::widgets::Prose;

const PLAIN: &str = "N_n(p) ≤ Σ_w N_b,w p^w q^(b²−w) ∏_(k in T_p) (z_k − 2 c_k g_w + d_k g_w²)";

/// The bracket is 1 on T_p, and 0 elsewhere.
const REFINED: &str =
    "N_n(p) ≤ Σ_w N_b,w p^w q^(b²−w) ∏_k (z_k − [k in T_p] (2 c_k − d_k g_w) g_w)";

pub fn in_one_line(refined: bool) -> &'static str {
    if refined { REFINED } else { PLAIN }
}

pub fn with_terms(refined: bool) -> Prose {
    let mut prose = Prose::of(in_one_line(refined), theme::STRONG);
    prose
        .fact("N_b,w", "the strongly non-singular b×b matrices with w ones; b is the base")
        .fact("z_k", "1 − 2 q^k + q^(2k−1), where q = 1 − p and b < k ≤ n")
        .fact("c_k", "(p² + q²) min(p,q)^j − q^k max(p,q)^j, where j = k − b − 1")
        .fact("d_k", "max(p,q)^(2j+1)")
        .fact("g_w", "b p^(w/b) q^(b−w/b)")
        .fact("T_p", "the steps k with c_k ≥ d_k (p + (b − 1) min(p,q)) max(p,q)^(b−1)");
    prose
}
