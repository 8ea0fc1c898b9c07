//! Steinberg's own test classes, built with g++ around tests/steinberg/main.cpp.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use crate::subjects::vst3_bundles;

/// Besides every file in the suite's own folders.
const SOURCES: [&str; 23] = [
    "base/source/baseiids",
    "base/source/fbuffer",
    "base/source/fdebug",
    "base/source/fobject",
    "base/source/fstring",
    "base/thread/source/flock",
    "pluginterfaces/base/conststringtable",
    "pluginterfaces/base/coreiids",
    "pluginterfaces/base/funknown",
    "pluginterfaces/base/ustring",
    "public.sdk/source/common/commoniids",
    "public.sdk/source/common/commonstringconvert",
    "public.sdk/source/common/memorystream",
    "public.sdk/source/common/threadchecker_linux",
    "public.sdk/source/vst/hosting/connectionproxy",
    "public.sdk/source/vst/hosting/eventlist",
    "public.sdk/source/vst/hosting/hostclasses",
    "public.sdk/source/vst/hosting/parameterchanges",
    "public.sdk/source/vst/hosting/pluginterfacesupport",
    "public.sdk/source/vst/hosting/plugprovider",
    "public.sdk/source/vst/hosting/processdata",
    "public.sdk/source/vst/utility/stringconvert",
    "public.sdk/source/vst/vstpresetfile",
];
/// These use names that clash with the others', so each is compiled alone.
const SOURCES_APART: [&str; 3] = [
    "public.sdk/source/vst/hosting/module",
    "public.sdk/source/vst/hosting/module_linux",
    "public.sdk/source/vst/vstinitiids",
];

#[track_caller]
fn output_of(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let [printed, errors] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes).into_owned());
    assert!(output.status.success(), "{command:?}: {}\n{printed}\n{errors}", output.status);
    printed
}

fn sdk(manifest: &Path) -> PathBuf {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["metadata", "--locked", "--format-version=1", "--manifest-path"]).arg(manifest);
    let metadata: Value = serde_json::from_str(&output_of(&mut cargo)).unwrap();
    let carrier = metadata["packages"].as_array().unwrap().iter().find(|package| package["name"] == "clap-wrapper");
    Path::new(carrier.unwrap()["manifest_path"].as_str().unwrap()).with_file_name("external/vst3sdk")
}

fn sources_in(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files = paths.flat_map(|path| if path.is_dir() { sources_in(&path) } else { vec![path] });
    // That one reads a moduleinfo.json, which these bundles do not have.
    files.filter(|file| file.extension() == Some("cpp".as_ref()) && !file.ends_with("plugcompat.cpp")).collect()
}

/// Nearly all goes into one file, so that the SDK's headers are read once. It is built again only when that changes.
fn validator() -> PathBuf {
    let (own, folder) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join("steinberg"), Path::new(env!("CARGO_TARGET_TMPDIR")));
    let (sdk, program, whole) = (sdk(&own.join("Cargo.toml")), folder.join("steinberg"), folder.join("steinberg.cpp"));
    let in_sdk = |name| sdk.join(name).with_extension("cpp");
    let mut sources = sources_in(&sdk.join("public.sdk/source/vst/testsuite"));
    sources.sort();
    let includes = SOURCES.map(in_sdk).into_iter().chain(sources).map(|file| format!("#include {file:?}\n"));
    let text = includes.collect::<String>() + &fs::read_to_string(own.join("main.cpp")).unwrap();
    if !program.exists() || fs::read_to_string(&whole).ok().as_ref() != Some(&text) {
        _ = fs::remove_file(&program);
        fs::write(&whole, text).unwrap();
        let mut compiler = Command::new("g++");
        compiler.args(["-std=c++17", "-w", "-DRELEASE=1", "-pthread", "-I"]).arg(&sdk).arg(&whole);
        output_of(compiler.args(SOURCES_APART.map(in_sdk)).args(["-ldl", "-o"]).arg(&program));
    }
    program
}

#[test]
fn steinbergs_suite_finds_no_failure() {
    let validator = validator();
    for bundle in vst3_bundles() {
        let report = output_of(Command::new(&validator).arg(bundle.path()));
        // 32 classes run once, one for each of nine layouts, and one for each of four kinds of automation.
        assert_eq!(report.matches("passed: ").count(), 32 + 9 + 4, "{bundle}: {report}");
    }
}
