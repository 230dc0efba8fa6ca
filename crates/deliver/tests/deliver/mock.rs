//! A small HTTP server on loopback, which answers as a test tells it to.

use std::collections::HashMap;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Instant;

#[derive(Clone, Debug)]
pub struct Request {
    /// `POST /path?query`.
    pub line: String,
    /// By lower-case name.
    pub headers: HashMap<String, String>,
    pub body: Vec<u8>,
    pub at: Instant,
}

impl Request {
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.body).into_owned()
    }
}

pub struct Response(Vec<u8>);

impl Response {
    pub fn new(status: u16, body: impl AsRef<[u8]>) -> Self {
        Self::with_header(status, "server: mock", body)
    }

    pub fn with_header(status: u16, header: &str, body: impl AsRef<[u8]>) -> Self {
        let (body, length) = (body.as_ref(), body.as_ref().len());
        let head = format!(
            "HTTP/1.1 {status} X\r\n{header}\r\nconnection: close\r\ncontent-length: {length}\r\n\r\n"
        );
        Self([head.as_bytes(), body].concat())
    }

    /// Closes the connection without a word.
    pub fn hang_up() -> Self {
        Self(Vec::new())
    }
}

pub struct Mock {
    pub url: String,
    requests: Arc<Mutex<Vec<Request>>>,
}

impl Mock {
    /// `answer` also gets the request's number, from 0.
    pub fn start(answer: impl Fn(usize, &Request) -> Response + Send + Sync + 'static) -> Self {
        Self::start_with("http", |stream| stream, answer)
    }

    /// An S3 bucket that keeps objects faithfully, unless `interfere` answers a request first.
    pub fn bucket(
        interfere: impl Fn(usize, &Request) -> Option<Response> + Send + Sync + 'static,
    ) -> Self {
        let objects = Mutex::new(HashMap::new());
        Self::start(move |number, request| {
            let (method, key) = request.line.split('?').next().unwrap().split_once(' ').unwrap();
            interfere(number, request).unwrap_or_else(|| {
                let mut objects = objects.lock().unwrap();
                if method == "GET" {
                    return Response::new(200, &objects[key]);
                }
                objects.insert(key.to_owned(), request.body.clone());
                Response::new(200, "")
            })
        })
    }

    pub fn start_with<S: Read + Write + Send + 'static>(
        scheme: &str,
        wrap: impl Fn(TcpStream) -> S + Send + 'static,
        answer: impl Fn(usize, &Request) -> Response + Send + Sync + 'static,
    ) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("{scheme}://{}", listener.local_addr().unwrap());
        let (requests, answer) = (Arc::new(Mutex::new(Vec::new())), Arc::new(answer));
        let log = Arc::clone(&requests);
        thread::spawn(move || {
            for mut stream in listener.incoming().flatten().map(wrap) {
                let (log, answer) = (Arc::clone(&log), Arc::clone(&answer));
                thread::spawn(move || {
                    let request = read(&mut stream)?;
                    let number = {
                        let mut log = log.lock().unwrap();
                        log.push(request.clone());
                        log.len() - 1
                    };
                    stream.write_all(&answer(number, &request).0)?;
                    stream.flush()
                });
            }
        });
        Self { url, requests }
    }

    pub fn requests(&self) -> Vec<Request> {
        self.requests.lock().unwrap().clone()
    }
}

fn read(stream: impl Read) -> io::Result<Request> {
    let mut reader = BufReader::new(stream);
    let mut lines = reader.by_ref().lines();
    let line = lines.next().ok_or(io::ErrorKind::UnexpectedEof)??.replace(" HTTP/1.1", "");
    let mut headers = HashMap::new();
    for header in lines {
        match header?.split_once(": ") {
            Some((name, value)) => headers.insert(name.to_ascii_lowercase(), value.to_owned()),
            None => break,
        };
    }
    let mut body =
        vec![0; headers.get("content-length").and_then(|it| it.parse().ok()).unwrap_or(0)];
    reader.read_exact(&mut body)?;
    Ok(Request { line, headers, body, at: Instant::now() })
}
