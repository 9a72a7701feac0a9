//! Headless Chromium, driven through a pipe with the DevTools protocol.
//!
//! It serves the tests and the benchmark of the report, so it panics on whatever goes wrong.

#![forbid(unsafe_code)]

mod user;

use std::{
    env,
    io::{BufRead, BufReader, Write},
    os::unix::fs::MetadataExt,
    path::Path,
    process::{Child, ChildStdout, Command, Stdio},
    time::{Duration, Instant},
};

use serde_json::{Value, json};
use tempfile::TempDir;

/// Smooth scrolling would lose a key that comes while the one before is still animated.
const FLAGS: &str = "--headless --remote-debugging-pipe --disable-gpu --disable-quic --no-first-run \
    --disable-background-networking --disable-component-update --disable-sync \
    --disable-smooth-scrolling --window-size=1400,900";

/// Only a test that fails waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

/// When dropped, it asserts that the page threw nothing and asked for nothing.
pub struct Browser {
    process: Child,
    answers: BufReader<ChildStdout>,
    session: Option<Value>,
    events: Vec<Value>,
    _profile: TempDir,
}

impl Browser {
    /// `CHROMIUM` names the browser, if it has another name.
    pub fn start() -> Self {
        let profile = tempfile::tempdir().unwrap();
        let is_root = profile.path().metadata().unwrap().uid() == 0;
        let mut process = Command::new("sh")
            // Chromium reads descriptor 3, and writes 4.
            .args(["-c", r#"exec "$0" "$@" 3<&0 4>&1 >/dev/null 2>&1"#])
            .arg(env::var_os("CHROMIUM").unwrap_or("chromium".into()))
            .args(
                FLAGS
                    .split_whitespace()
                    .chain(is_root.then_some("--no-sandbox")),
            )
            .arg(format!("--user-data-dir={}", profile.path().display()))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let answers = BufReader::new(process.stdout.take().unwrap());
        let mut browser = Self {
            process,
            answers,
            session: None,
            events: Vec::new(),
            _profile: profile,
        };
        let mut target = browser.call("Target.createTarget", json!({"url": "about:blank"}));
        target["flatten"] = true.into();
        browser.session = Some(browser.call("Target.attachToTarget", target)["sessionId"].take());
        for domain in ["Page", "Runtime", "Network", "Log"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        browser.events.clear();
        browser
    }

    pub fn load(&mut self, page: &Path) {
        let url = format!("file://{}", page.display());
        self.call_and_load("Page.navigate", json!({"url": url}));
    }

    /// Waits until the page has handled all that came before.
    fn settle(&mut self) {
        self.evaluate("null");
    }

    pub fn reload(&mut self) {
        self.settle();
        self.call_and_load("Page.reload", json!({}));
    }

    fn call_and_load(&mut self, method: &str, params: Value) {
        let earlier = self.events.len();
        self.call(method, params);
        let is_load = |event: &Value| event["method"] == "Page.loadEventFired";
        while !self.events[earlier..].iter().any(is_load) {
            self.receive();
        }
    }

    /// Follows a link within the page, such as `#frame`.
    pub fn go_to(&mut self, address: &str) {
        self.evaluate(&format!("location.hash = {}", json!(address)));
    }

    /// Keeps an event, or returns an answer.
    fn receive(&mut self) -> Option<Value> {
        let mut bytes = Vec::new();
        self.answers.read_until(0, &mut bytes).unwrap();
        bytes
            .pop()
            .expect("Chromium is missing or has crashed; install it (Debian: chromium)");
        let message: Value = serde_json::from_slice(&bytes).unwrap();
        if message["id"].is_null() {
            self.events.push(message);
            return None;
        }
        Some(message)
    }

    pub fn call(&mut self, method: &str, params: Value) -> Value {
        let mut request = json!({"id": 1, "method": method, "params": params});
        self.session
            .iter()
            .for_each(|session| request["sessionId"] = session.clone());
        // If Chromium is gone, receiving says so.
        _ = self
            .process
            .stdin
            .as_ref()
            .unwrap()
            .write_all(format!("{request}\0").as_bytes());
        let mut answer = std::iter::repeat_with(|| self.receive())
            .flatten()
            .next()
            .unwrap();
        assert!(answer["error"].is_null(), "{request}: {answer}");
        answer["result"].take()
    }

    /// The value of an expression or of a function's body in braces, once the page has handled all
    /// that came before.
    pub fn evaluate(&mut self, script: &str) -> Value {
        // The timer lets tasks that are queued run first, such as that for a change of address.
        let expression = format!(
            "(async () => {{
                do await new Promise(done => setTimeout(() => requestAnimationFrame(done)));
                while (document.querySelector('[aria-busy]'));
            }})().then(async () => {script})"
        );
        let options =
            json!({"expression": expression, "returnByValue": true, "awaitPromise": true});
        let mut outcome = self.call("Runtime.evaluate", options);
        assert!(outcome["exceptionDetails"].is_null(), "{script}: {outcome}");
        outcome["result"]["value"].take()
    }

    /// For what the page does in its own time, such as smooth scrolling.
    #[track_caller]
    pub fn wait_until(&mut self, condition: &str) {
        let start = Instant::now();
        while self.evaluate(condition) != true {
            assert!(start.elapsed() < PATIENCE, "never true: {condition}");
        }
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        // Chromium ends when its pipe closes.
        drop(self.process.stdin.take());
        self.process.wait().unwrap();
        let is_fault = |event: &&Value| match event["method"].as_str().unwrap() {
            "Network.requestWillBeSent" => {
                let url = event["params"]["request"]["url"].as_str().unwrap();
                !url.starts_with("data:") && !url.ends_with("/index.html")
            }
            method => ["Runtime.exceptionThrown", "Log.entryAdded"].contains(&method),
        };
        let faults: Vec<_> = self.events.iter().filter(is_fault).collect();
        assert!(faults.is_empty() || std::thread::panicking(), "{faults:?}");
    }
}
