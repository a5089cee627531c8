//! What the benchmarks of walking share.

use std::error::Error;
use std::path::PathBuf;
use std::time::Instant;

use redirect_people::Clip;

pub type Outcome<T = ()> = Result<T, Box<dyn Error>>;

/// A file or folder within `REDIRECT_CORPUS`, if it is there.
pub fn in_corpus(name: &str) -> Option<PathBuf> {
    let folder = PathBuf::from(std::env::var_os("REDIRECT_CORPUS")?);
    Some(folder.join(name)).filter(|path| path.exists())
}

/// None without the corpus.
pub fn recorded_clips() -> Outcome<Vec<Clip>> {
    let load = |folder| Clip::load_folder(folder, Some(0.056444));
    Ok(in_corpus("mocap").map_or(Ok(Vec::new()), load)?)
}

/// Whether a clip of the CMU database is of a subject, such as `16`.
pub fn is_of(clip: &Clip, subject: &str) -> bool {
    let file = clip.name().rsplit(['/', '\\']).next();
    file.is_some_and(|file| file.starts_with(subject))
}

/// The result, and the milliseconds that it took.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let began = Instant::now();
    (work(), began.elapsed().as_secs_f64() * 1e3)
}

/// Saves a drawing into the folder that `REDIRECT_PICTURES` names, if it names one.
pub fn save_picture(name: &str, [width, height]: [u32; 2], body: &str) -> Outcome {
    let Some(folder) = std::env::var_os("REDIRECT_PICTURES") else {
        return Ok(());
    };
    let svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {width} {height}' width='{width}' height='{height}' \
         font-family='sans-serif' font-size='14' stroke-linecap='round' stroke-linejoin='round'>\n\
         <rect width='100%' height='100%' fill='white'/>\n{body}</svg>\n"
    );
    Ok(redirect_files::write_atomic(
        PathBuf::from(folder).join(name),
        svg,
    )?)
}

pub fn polyline(points: impl IntoIterator<Item = glam::DVec2>, colour: &str, width: f64) -> String {
    let points: String = points
        .into_iter()
        .map(|point| format!("{:.1},{:.1} ", point.x, point.y))
        .collect();
    format!("<polyline points='{points}' fill='none' stroke='{colour}' stroke-width='{width}'/>\n")
}

pub fn label(x: f64, y: f64, text: &str) -> String {
    format!("<text x='{x}' y='{y}' fill='#333'>{text}</text>\n")
}
