/// What is wrong with a file, before its name is added.
pub(super) type Problem = String;

/// The `index`th of the file's `items`, each of which is called a `kind`.
pub(super) fn item<'a, T>(items: &'a [T], index: usize, kind: &str) -> Result<&'a T, Problem> {
    let count = items.len();
    let problem = || {
        damaged(format!(
            "{kind} {index} is out of range, as there are {count}"
        ))
    };
    items.get(index).ok_or_else(problem)
}

pub(super) fn damaged(what: impl std::fmt::Display) -> Problem {
    format!("{what}; the file is damaged, so export it again")
}
