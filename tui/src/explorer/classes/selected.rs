//! The matrix that the screen is about just now, and how it came to be there.

use pivotless::matrix::BitMatrix;
use pivotless::report::classes::RelatedClass;

#[derive(Clone, Copy, PartialEq)]
pub enum SelectedMatrix {
    /// The canonical form of a class in a list of all.
    Listed(BitMatrix),
    Child(RelatedClass),
    Parent {
        class: RelatedClass,
        child: BitMatrix,
    },
    /// A matrix that the user typed, pasted or edited.
    Yours(BitMatrix),
    /// The member that a name spells out.
    Named(BitMatrix),
}

impl SelectedMatrix {
    /// The member of the class that stands for it. The next step, to children or to parents, starts from this one.
    pub fn matrix(&self) -> BitMatrix {
        match *self {
            Self::Listed(matrix) | Self::Yours(matrix) | Self::Named(matrix) => matrix,
            Self::Child(class) | Self::Parent { class, .. } => class.member,
        }
    }

    /// What [`Self::matrix`] is called on the screen.
    pub fn label(&self) -> &'static str {
        match self {
            Self::Listed(_) => "canonical",
            Self::Child(_) => "bordered",
            Self::Parent { .. } => "parent",
            Self::Yours(_) => "yours",
            Self::Named(_) => "named",
        }
    }
}
