//! The bounds in symbols, as docs/probability.md proves them.

use super::state::Form;
use crate::explorer::theme;
use crate::explorer::widgets::Prose;

const PLAIN: &str = "N_n(p) ≤ Σ_w N_b,w p^w q^(b²−w) ∏_(k in T_p) (z_k − 2 c_k g_w + d_k g_w²)";

/// The bracket is 1 on T_p, and 0 elsewhere.
const REFINED: &str =
    "N_n(p) ≤ Σ_w N_b,w p^w q^(b²−w) ∏_k (z_k − [k in T_p] (2 c_k − d_k g_w) g_w)";

const CHAIN: &str = "N_n(p) ≤ P(E_n): no leading block has two equal light rows, or columns";

pub fn in_one_line(form: Form) -> &'static str {
    match form {
        Form::Plain => PLAIN,
        Form::Refined => REFINED,
        Form::Chain => CHAIN,
    }
}

pub fn with_terms(form: Form) -> Prose {
    let mut prose = Prose::of(in_one_line(form), theme::STRONG);
    if form == Form::Chain {
        prose
            .fact("rare", "the value 1 if p ≤ 1/2, and else the value 0")
            .fact("light", "a row or column of a leading block with at most one rare entry")
            .fact("E_n", "also rules out a zero row or column, if 1 is rare")
            .fact("chain", "the light lines form a Markov chain, which gives P(E_n)")
            .fact("b", "the base: only N_b(p) of the chain's mass goes on past step b");
        return prose;
    }
    prose
        .fact("N_b,w", "the strongly non-singular b×b matrices with w ones; b is the base")
        .fact("z_k", "1 − 2 q^k + q^(2k−1), where q = 1 − p and b < k ≤ n")
        .fact("c_k", "(p² + q²) min(p,q)^j − q^k max(p,q)^j, where j = k − b − 1")
        .fact("d_k", "max(p,q)^(2j+1)")
        .fact("g_w", "b p^(w/b) q^(b−w/b)")
        .fact("T_p", "the steps k with c_k ≥ d_k (p + (b − 1) min(p,q)) max(p,q)^(b−1)");
    prose
}
