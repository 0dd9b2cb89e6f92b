//! The matrix that the screen is about just now, and how it came to be there.

use pivotless::determinant::Witness;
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
    /// A row of the list of a class's members.
    Member(BitMatrix),
    /// A strongly non-singular matrix that was drawn at random.
    Drawn(BitMatrix),
}

impl SelectedMatrix {
    /// The member of the class that stands for it. A step to the parents starts from this one.
    pub fn matrix(&self) -> BitMatrix {
        match *self {
            Self::Listed(matrix)
            | Self::Yours(matrix)
            | Self::Named(matrix)
            | Self::Member(matrix)
            | Self::Drawn(matrix) => matrix,
            Self::Child(class) | Self::Parent { class, .. } => class.member,
        }
    }

    /// The member that children are built on: the user's own matrix, or else the witness, so that every child is a
    /// strongly non-singular extension. A singular class has no witness, and is bordered as it stands.
    pub fn to_border(self) -> BitMatrix {
        let matrix = self.matrix();
        match self {
            Self::Yours(_) => matrix,
            _ => Witness::of(&matrix).map_or(matrix, |witness| witness.matrix()),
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
            Self::Member(_) => "member",
            Self::Drawn(_) => "drawn",
        }
    }
}
