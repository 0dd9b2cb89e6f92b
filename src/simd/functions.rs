//! The macros that compile a kernel, or a step of one, for every code path.
//!
//! One generic function for each path would do that too. But all its instances would have the same name, so a profile
//! could not tell the kernels apart. These macros write a function with a name of its own at each use.

/// Compiles a function with the CPU features of an x86 code path. With `detected` in place of the function, it says
/// whether this CPU has them. One list serves both, so the features that are detected are those that are compiled for.
macro_rules! with_features {
    (Avx2, $($rest:tt)*) => {
        $crate::simd::with_features! { ["avx2", "fma", "bmi1", "bmi2", "lzcnt", "popcnt"] $($rest)* }
    };
    (Avx512, $($rest:tt)*) => {
        $crate::simd::with_features! {
            [
                "avx2", "fma", "bmi1", "bmi2", "lzcnt", "popcnt", "avx512f", "avx512bw", "avx512cd", "avx512dq",
                "avx512vl", "avx512vbmi", "avx512vbmi2", "avx512vnni", "avx512bitalg", "avx512vpopcntdq", "gfni"
            ]
            $($rest)*
        }
    };
    ([$($feature:tt),*] detected) => { $(std::is_x86_feature_detected!($feature))&&* };
    ([$($feature:tt),*] $($function:tt)*) => {
        #[cfg(all(target_arch = "x86_64", not(pivotless_portable)))]
        #[allow(unsafe_code)]
        $(#[target_feature(enable = $feature)])*
        $($function)*
    };
}
pub(crate) use with_features;

/// Writes the methods of a [`Kernel`](super::Kernel) that call its `run` on each code path. A profile shows them as, for
/// example, `<Push as Kernel>::run_avx2`.
macro_rules! entry_points {
    () => {
        #[inline(never)]
        fn run_portable(self, simd: $crate::simd::Portable) -> Self::Output {
            self.run(simd)
        }
        $crate::simd::with_features! {
            Avx2, unsafe fn run_avx2(self, simd: $crate::simd::Avx2) -> Self::Output { self.run(simd) }
        }
        $crate::simd::with_features! {
            Avx512, unsafe fn run_avx512(self, simd: $crate::simd::Avx512) -> Self::Output { self.run(simd) }
        }
    };
}
pub(crate) use entry_points;

/// Evaluates a step of a kernel in a function of its own, on the same code path. A profile shows it under `name`. The
/// type of the token `simd` must be called `S`.
///
/// Compile time grows faster than the length of a function, so long kernels are split with this. A plain
/// `#[inline(never)]` function would not do, since it would lose the CPU features of the path.
macro_rules! no_inline {
    ($simd:expr, $name:ident, $step:expr) => {{
        let _token: S = $simd;
        let step = $crate::simd::once(
            #[inline(always)]
            || $step,
        );
        // The conditions are constants, so only one branch is compiled for each code path.
        if const { matches!(S::PATH, $crate::simd::Path::Avx512) } {
            $crate::simd::no_inline!(@ Avx512, $name, step)
        } else if const { matches!(S::PATH, $crate::simd::Path::Avx2) } {
            $crate::simd::no_inline!(@ Avx2, $name, step)
        } else {
            #[inline(never)]
            fn $name<T>(step: impl FnOnce() -> T) -> T {
                step()
            }
            $name(step)
        }
    }};
    (@ $path:ident, $name:ident, $step:ident) => {{
        $crate::simd::with_features! {
            $path, #[inline(never)] fn $name<T>(step: impl FnOnce() -> T) -> T { step() }
        }
        // The compiler obeys `inline(never)` only in a caller that has the same features.
        $crate::simd::with_features! { $path, fn enter<T>(step: impl FnOnce() -> T) -> T { $name(step) } }
        #[cfg(all(target_arch = "x86_64", not(pivotless_portable)))]
        #[allow(unsafe_code)]
        // SAFETY: the caller has a token of this path, which exists only on a CPU that has its features.
        let result = unsafe { enter($step) };
        #[cfg(not(all(target_arch = "x86_64", not(pivotless_portable))))]
        let result = $step();
        result
    }};
}
pub(crate) use no_inline;

/// Returns `step`, and tells the compiler that it is called once, so that it may consume what it captures.
#[inline(always)]
pub(crate) fn once<T, F: FnOnce() -> T>(step: F) -> F {
    step
}
