//! A CloudTrail download of ten accounts in 17 regions, with signed hourly digests.

use std::io::{self, Write};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use flate2::Compression;
use flate2::write::GzEncoder;
use md5::Md5;
use rayon::prelude::*;
use ring::rand::SystemRandom;
use ring::signature::{RSA_PKCS1_SHA256, RsaKeyPair};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use tickmark_verify::time;

const ACCOUNTS: usize = 10;

/// The first is the trails' home, which delivers a log file every five minutes. The others deliver
/// one an hour.
const REGIONS: [&str; 17] = [
    "us-east-1",
    "us-east-2",
    "us-west-1",
    "us-west-2",
    "ca-central-1",
    "sa-east-1",
    "eu-west-1",
    "eu-west-2",
    "eu-west-3",
    "eu-central-1",
    "eu-north-1",
    "ap-south-1",
    "ap-northeast-1",
    "ap-northeast-2",
    "ap-northeast-3",
    "ap-southeast-1",
    "ap-southeast-2",
];
const HOME_LOGS_AN_HOUR: usize = 12;
const EVENTS_IN_A_LOG: usize = 4;

/// How many trails there are, which are numbered account by account.
pub const TRAILS: usize = ACCOUNTS * REGIONS.len();

/// How many files they all deliver in an hour.
pub const FILES_AN_HOUR: usize = 2 * TRAILS + ACCOUNTS * (HOME_LOGS_AN_HOUR - 1);

/// Takes a file's path within the download, and its bytes.
pub type Deliver<'a> = &'a (dyn Fn(&str, Vec<u8>) -> io::Result<()> + Sync);

/// Delivers the first hours of 2026 for the first so many trails. Returns the public key, as
/// `aws cloudtrail list-public-keys` prints it.
pub fn download(trails: usize, hours: usize, deliver: Deliver) -> io::Result<String> {
    // The tests' key serves for every region, since making an RSA key is slow.
    let text = include_str!("../../tests/verify/cloudtrail-test-key.b64").replace(['\r', '\n'], "");
    let der = STANDARD.decode(text).map_err(io::Error::other)?;
    let key = RsaKeyPair::from_pkcs8(&der).map_err(|error| io::Error::other(error.to_string()))?;
    let fingerprint = const_hex::encode(Md5::digest(key.public()));
    (0..trails).into_par_iter().try_for_each(|number| {
        let account = format!("1111222233{:02}", number / REGIONS.len());
        let region = REGIONS[number % REGIONS.len()];
        Trail { account, region, key: &key, fingerprint: &fingerprint, deliver }.write(hours)
    })?;
    let listed = json!({ "Value": STANDARD.encode(key.public()), "Fingerprint": fingerprint });
    Ok(json!({ "PublicKeyList": [listed] }).to_string())
}

struct Trail<'a> {
    account: String,
    region: &'static str,
    key: &'a RsaKeyPair,
    fingerprint: &'a str,
    deliver: Deliver<'a>,
}

impl Trail<'_> {
    fn write(&self, hours: usize) -> io::Result<()> {
        let logs = if self.region == REGIONS[0] { HOME_LOGS_AN_HOUR } else { 1 };
        let mut previous: [Option<String>; 3] = Default::default();
        for hour in 0..hours {
            let listed = (0..logs).map(|log| self.log(60 * hour + 5 * log));
            let listed = listed.collect::<io::Result<Vec<_>>>()?;
            let end = time_of(60 * hour + 59);
            let name = format!("main_{}_{}", REGIONS[0], end.replace(['-', ':'], ""));
            let path = self.path("CloudTrail-Digest", &end, &name);
            let [previous_path, previous_hash, previous_signature] = &previous;
            let digest = json!({
                "awsAccountId": self.account, "digestStartTime": time_of(60 * hour),
                "digestEndTime": end, "digestS3Bucket": "audit-logs", "digestS3Object": path,
                "digestPublicKeyFingerprint": self.fingerprint,
                "digestSignatureAlgorithm": "SHA256withRSA", "previousDigestS3Object": previous_path,
                "previousDigestHashValue": previous_hash,
                "previousDigestSignature": previous_signature, "logFiles": listed,
            });
            let hash = self.send(&path, &digest)?;
            let before = previous_signature.as_deref().unwrap_or("null");
            let signed = format!("{end}\naudit-logs/{path}\n{hash}\n{before}");
            let mut signature = [0; 256];
            self.key
                .sign(&RSA_PKCS1_SHA256, &SystemRandom::new(), signed.as_bytes(), &mut signature)
                .map_err(|error| io::Error::other(error.to_string()))?;
            previous = [path, hash, const_hex::encode(signature)].map(Some);
        }
        Ok(())
    }

    /// Delivers a log file, and returns its entry in the digest.
    fn log(&self, minute: usize) -> io::Result<Value> {
        let (account, region, time) = (&self.account, self.region, time_of(minute));
        let event = |number: usize| {
            let id = const_hex::encode(Sha256::digest(format!("{account}{region}{time}{number}")));
            let user = format!("member{}", (minute + number) % 37);
            let name = ["GetObject", "PutObject", "ListObjects", "GetBucketAcl"][number % 4];
            json!({
                "eventVersion": "1.09", "eventTime": time, "awsRegion": region,
                "userIdentity": {
                    "type": "IAMUser", "accountId": account, "userName": user,
                    "arn": format!("arn:aws:iam::{account}:user/{user}"),
                },
                "eventSource": "s3.amazonaws.com", "eventName": name,
                "sourceIPAddress": format!("192.0.2.{}", minute % 250), "userAgent": "aws-cli/2.17.0",
                "requestParameters": { "bucketName": format!("ledger-{}", minute % 11) },
                "responseElements": null, "requestID": id[32..48], "eventID": id[..32],
                "readOnly": name != "PutObject", "eventType": "AwsApiCall",
                "recipientAccountId": account,
            })
        };
        let name = format!("{}Z_a1B2c3D4e5F6g7H8", time[..16].replace(['-', ':'], ""));
        let path = self.path("CloudTrail", &time, &name);
        let events: Vec<_> = (0..EVENTS_IN_A_LOG).map(event).collect();
        let hash = self.send(&path, &json!({ "Records": events }))?;
        Ok(json!({
            "s3Bucket": "audit-logs", "s3Object": path, "hashValue": hash, "hashAlgorithm": "SHA-256",
        }))
    }

    fn path(&self, kind: &str, time: &str, name: &str) -> String {
        let (account, region, day) = (&self.account, self.region, time[..10].replace('-', "/"));
        format!("AWSLogs/{account}/{kind}/{region}/{day}/{account}_{kind}_{region}_{name}.json.gz")
    }

    /// Returns the hash of the file's text.
    fn send(&self, path: &str, content: &Value) -> io::Result<String> {
        let (text, mut packed) = (content.to_string(), GzEncoder::new(vec![], Compression::fast()));
        packed.write_all(text.as_bytes())?;
        (self.deliver)(path, packed.finish()?)?;
        Ok(const_hex::encode(Sha256::digest(text)))
    }
}

/// So many minutes into 2026, as `2026-01-01T00:59:00Z`.
fn time_of(minute: usize) -> String {
    format!("{}Z", &time::format((1_767_225_600 + 60 * minute as i64) * 1_000_000)[..19])
}
