//! Generates `rdfbulk.h` in `OUT_DIR`. A test holds `include/rdfbulk.h` equal to it.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "capi")]
    generate_header();
}

#[cfg(feature = "capi")]
fn generate_header() {
    println!("cargo::rerun-if-changed=cbindgen.toml");
    println!("cargo::rerun-if-changed=src/ffi");

    let variable = |name: &str| std::env::var(name).expect("cargo sets it");
    let mut macros = String::from("\n/** The release that this header belongs to. */\n");
    let mut number = 0;
    for part in ["MAJOR", "MINOR", "PATCH"] {
        let value: u32 = variable(&format!("CARGO_PKG_VERSION_{part}")).parse().expect("a number");
        macros += &format!("#define RDFBULK_VERSION_{part} {value}\n");
        number = number * 1000 + value;
    }
    macros += &format!(
        "#define RDFBULK_VERSION \"{}\"\n\n\
         /** 1,000,000 * major + 1,000 * minor + patch. */\n\
         #define RDFBULK_VERSION_NUMBER {number}",
        variable("CARGO_PKG_VERSION")
    );
    println!("cargo::rustc-env=RDFBULK_VERSION_NUMBER={number}");

    let config = cbindgen::Config::from_file("cbindgen.toml").expect("cbindgen.toml is valid");
    let builder = cbindgen::Builder::new().with_config(config).with_after_include(macros);
    match builder.with_src("src/ffi/mod.rs").generate() {
        Ok(header) => {
            header.write_to_file(std::path::Path::new(&variable("OUT_DIR")).join("rdfbulk.h"));
        }
        // rustc explains a syntax error better.
        Err(cbindgen::Error::ParseSyntaxError { .. }) => {}
        Err(error) => panic!("cannot generate rdfbulk.h: {error}"),
    }
}
