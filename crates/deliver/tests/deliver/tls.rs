//! TLS is verified, against a private authority if the user gives one.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::sync::Arc;

use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use rustls::{ServerConfig, ServerConnection, StreamOwned};
use tickmark_deliver::{Error, set_up_destination, test_destination};

use crate::mock::{Mock, Response};
use crate::support::{Bench, destination, json_webhook};

/// Makes NAME.pem and NAME.key, and returns the certificate.
fn certify(folder: &Path, name: &str, arguments: &str) -> String {
    let arguments = format!(
        "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN={name} \
         -keyout {name}.key -out {name}.pem {arguments}"
    );
    let made =
        Command::new("openssl").args(arguments.split_whitespace()).current_dir(folder).output();
    assert!(made.unwrap().status.success());
    fs::read_to_string(folder.join(format!("{name}.pem"))).unwrap()
}

/// A server with a certificate for `subject` from the authority in ca.pem.
fn server(folder: &Path, subject: &str) -> Mock {
    let signed = "-CA ca.pem -CAkey ca.key -addext basicConstraints=CA:FALSE";
    certify(folder, "server", &format!("{signed} -addext subjectAltName={subject}"));
    let certificate = CertificateDer::from_pem_file(folder.join("server.pem")).unwrap();
    let key = PrivateKeyDer::from_pem_file(folder.join("server.key")).unwrap();
    let provider = Arc::new(rustls::crypto::aws_lc_rs::default_provider());
    let config =
        ServerConfig::builder_with_provider(provider).with_safe_default_protocol_versions();
    let config = config.unwrap().with_no_client_auth().with_single_cert(vec![certificate], key);
    let config = Arc::new(config.unwrap());
    let wrap =
        move |stream| StreamOwned::new(ServerConnection::new(Arc::clone(&config)).unwrap(), stream);
    Mock::start_with("https", wrap, |_, _| Response::new(204, ""))
}

fn send(bench: &mut Bench, mock: &Mock, ca: Option<&str>) -> Result<(), Error> {
    let mut destination = destination(&mock.url, json_webhook());
    destination.endpoint.ca = ca.map(String::from);
    set_up_destination(&mut bench.case, &bench.machine, &destination, None, false)?;
    test_destination(&bench.case, &bench.machine, "siem")
}

#[test]
fn only_the_right_authority_and_name_are_trusted() {
    let mut bench = Bench::new();
    let folder = bench.path("");
    let (ca, other_ca) = (certify(&folder, "ca", ""), certify(&folder, "other", ""));
    let (good, misnamed) = (server(&folder, "IP:127.0.0.1"), server(&folder, "DNS:other.invalid"));
    for (mock, ca) in [(&good, None), (&good, Some(&*other_ca)), (&misnamed, Some(&*ca))] {
        let message = send(&mut bench, mock, ca).unwrap_err().to_string();
        assert!(message.contains("certificate is not trusted"), "{message}");
        assert!(mock.requests().is_empty());
    }
    send(&mut bench, &good, Some(&ca)).unwrap();
    assert_eq!(good.requests().len(), 1);

    let with_key = ca + &fs::read_to_string(folder.join("ca.key")).unwrap();
    for bad in [with_key.as_str(), "not a certificate"] {
        assert!(matches!(send(&mut bench, &good, Some(bad)), Err(Error::Setup(_))));
    }
    assert!(!bench.case_holds("PRIVATE KEY"));
}
