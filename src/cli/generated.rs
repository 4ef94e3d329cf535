//! A test that the man page and the completions match the command's definition. `npm run generate`
//! rewrites them.

use std::path::Path;

use clap_complete::Shell;

use super::args::Args;

#[test]
fn generated_files_are_current() {
    let mut man_page = Vec::new();
    clap_mangen::Man::new(Args::command()).render(&mut man_page).unwrap();
    let completion = |shell| {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut Args::command(), "doku", &mut script);
        script
    };
    for (file, content) in [
        ("man/doku.1", man_page),
        ("completions/doku.bash", completion(Shell::Bash)),
        ("completions/_doku", completion(Shell::Zsh)),
        ("completions/doku.fish", completion(Shell::Fish)),
        ("completions/doku.ps1", completion(Shell::PowerShell)),
    ] {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(file);
        if std::env::var_os("DOKU_GENERATE").is_some() {
            std::fs::write(&path, &content).unwrap();
        }
        assert!(std::fs::read(path).unwrap() == content, "{file} is outdated: npm run generate");
    }
}
