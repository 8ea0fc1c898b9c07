//! Lays a plugin's library and program out as each system's hosts expect them.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::macos;
use crate::shell::{self, VERSION};
use crate::system::{Format, System};

const LV2_LIBRARY: &str = "plugin.so";

/// One table of bundler.toml.
pub struct Plugin {
    pub package: String,
    pub name: String,
    id: String,
    pub standalone: String,
}

impl Plugin {
    pub fn all() -> Result<Vec<Self>> {
        let tables: toml::Table = shell::read(&shell::root().join("bundler.toml"))?.parse().context("bundler.toml")?;
        let plugin = |(package, table): (String, toml::Value)| {
            let text = |key| {
                let text = table.get(key).and_then(toml::Value::as_str).map(str::to_owned);
                text.with_context(|| format!("bundler.toml gives no `{key}` for {package}"))
            };
            Ok(Self { name: text("name")?, id: text("id")?, standalone: text("standalone")?, package })
        };
        tables.into_iter().map(plugin).collect()
    }

    /// The name of the library that cargo makes.
    pub fn library(&self, system: System) -> String {
        let stem = self.package.replace('-', "_");
        match system {
            System::Linux => format!("lib{stem}.so"),
            System::MacOs => format!("lib{stem}.dylib"),
            System::Windows => format!("{stem}.dll"),
        }
    }

    /// The name of the file or folder that a user sees.
    pub fn bundle_name(&self, format: Format, system: System) -> String {
        match (format, system) {
            (Format::Vst3, _) => format!("{}.vst3", self.name),
            (Format::Clap, _) => format!("{}.clap", self.name),
            (Format::Lv2, _) => format!("{}.lv2", self.name),
            (Format::Standalone, System::MacOs) => format!("{}.app", self.name),
            (Format::Standalone, _) => system.program(&self.name),
        }
    }

    /// Where the binary goes, from the folder of bundles.
    fn binary_path(&self, format: Format, system: System, architecture: &str) -> PathBuf {
        let (bundle, name) = (PathBuf::from(self.bundle_name(format, system)), &self.name);
        match (format, system) {
            (_, System::MacOs) => bundle.join(format!("Contents/MacOS/{name}")),
            (Format::Vst3, System::Linux) => bundle.join(format!("Contents/{architecture}-linux/{name}.so")),
            (Format::Vst3, System::Windows) => {
                bundle.join(format!("Contents/{}-win/{name}.vst3", architecture.replace("aarch64", "arm64")))
            }
            (Format::Lv2, _) => bundle.join(LV2_LIBRARY),
            _ => bundle,
        }
    }

    pub fn bundle(&self, system: System, architecture: &str, artefacts: &Path, bundles: &Path) -> Result<()> {
        for &format in Format::of(system) {
            let bundle = bundles.join(self.bundle_name(format, system));
            let binary =
                if format == Format::Standalone { system.program(&self.standalone) } else { self.library(system) };
            // Writing over a library in place would crash a host that has it loaded.
            shell::remove(&bundle)?;
            shell::copy(&artefacts.join(binary), &bundles.join(self.binary_path(format, system, architecture)))?;
            if system == System::MacOs {
                let kind = if format == Format::Standalone { "APPL" } else { "BNDL" };
                shell::write(&bundle.join("Contents/PkgInfo"), &format!("{kind}????"))?;
                shell::write(&bundle.join("Contents/Info.plist"), &self.property_list(format, kind))?;
                macos::sign(&bundle)?;
            }
        }
        Ok(())
    }

    /// An LV2's text files come from its own library, which knows its parameters and presets.
    #[cfg(target_os = "linux")]
    #[expect(unsafe_code, reason = "it calls into the library that has just been built")]
    pub fn describe_lv2(&self, bundles: &Path) -> Result<()> {
        let bundle = bundles.join(self.bundle_name(Format::Lv2, System::Linux));
        let folder = std::ffi::CString::new(bundle.as_os_str().as_encoded_bytes())?;
        // SAFETY: it is our library, which declares the function so.
        let is_described = unsafe {
            let library = libloading::Library::new(bundle.join(LV2_LIBRARY))?;
            library.get::<unsafe extern "C" fn(*const std::ffi::c_char) -> bool>(b"fundament_describe_lv2")?(
                folder.as_ptr(),
            )
        };
        is_described.then_some(()).with_context(|| format!("cannot describe {}", bundle.display()))
    }

    fn property_list(&self, format: Format, kind: &str) -> String {
        let texts = [
            ("CFBundleExecutable", self.name.as_str()),
            ("CFBundleIdentifier", &format!("{}.{}", self.id, format.name().to_lowercase())),
            ("CFBundleName", &self.name),
            ("CFBundlePackageType", kind),
            ("CFBundleShortVersionString", VERSION),
            ("CFBundleVersion", VERSION),
            ("LSMinimumSystemVersion", macos::OLDEST_VERSION),
            // Without this, macOS ends a program that opens an audio input.
            ("NSMicrophoneUsageDescription", "The standalone program processes the input device that you choose."),
        ];
        let escaped = |text: &str| text.replace('&', "&amp;").replace('<', "&lt;");
        let entries =
            texts.map(|(key, text)| format!("  <key>{key}</key><string>{}</string>\n", escaped(text))).concat();
        macos::property_list(&format!("<dict>\n{entries}  <key>NSHighResolutionCapable</key><true/>\n</dict>"))
    }
}

#[cfg(all(test, not(target_os = "macos")))]
mod tests {
    use super::*;

    /// The layouts are those of Steinberg's "Plug-in Format Structure" and of CLAP's entry.h.
    #[test]
    fn each_system_gets_its_own_layout() {
        let plugin = Plugin {
            package: "low-end".into(),
            name: "Low & End".into(),
            id: "low.end".into(),
            standalone: "low-end-standalone".into(),
        };
        let linux = ["Low & End.vst3/Contents/aarch64-linux/Low & End.so", "Low & End.clap", "Low & End"];
        let windows = ["Low & End.vst3/Contents/arm64-win/Low & End.vst3", "Low & End.clap", "Low & End.exe"];
        let macos = [
            "Low & End.vst3/Contents/MacOS/Low & End",
            "Low & End.clap/Contents/MacOS/Low & End",
            "Low & End.app/Contents/MacOS/Low & End",
        ];
        for (system, library, program, paths) in [
            (System::Linux, "liblow_end.so", "low-end-standalone", linux),
            (System::Windows, "low_end.dll", "low-end-standalone.exe", windows),
            (System::MacOs, "liblow_end.dylib", "low-end-standalone", macos),
        ] {
            let folder = tempfile::tempdir().unwrap();
            let (artefacts, bundles) = (folder.path(), folder.path().join("bundled"));
            shell::write(&artefacts.join(library), "library").unwrap();
            shell::write(&artefacts.join(program), "program").unwrap();
            plugin.bundle(system, "aarch64", artefacts, &bundles).unwrap();
            assert_eq!(paths.map(|path| shell::read(&bundles.join(path)).unwrap()), ["library", "library", "program"]);
            if system == System::MacOs {
                let list = shell::read(&bundles.join("Low & End.clap/Contents/Info.plist")).unwrap();
                for text in ["low.end.clap", "Low &amp; End", "BNDL", VERSION] {
                    assert!(list.contains(&format!("<string>{text}</string>")), "{text} is not in {list}");
                }
                assert!(list.contains("<key>LSMinimumSystemVersion</key><string>14.2</string>"), "{list}");
            }
        }
    }
}
