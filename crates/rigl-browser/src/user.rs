//! What a person does with a page, and sees of it.

use serde_json::{Value, json};

use crate::Browser;

/// Chromium scrolls, and presses buttons, by these codes.
const KEY_CODES: [(&str, u8); 12] = [
    ("Tab", 9),
    ("Enter", 13),
    ("Escape", 27),
    ("PageUp", 33),
    ("PageDown", 34),
    ("End", 35),
    ("Home", 36),
    ("ArrowLeft", 37),
    ("ArrowUp", 38),
    ("ArrowRight", 39),
    ("ArrowDown", 40),
    ("Backspace", 8),
];

impl Browser {
    /// Of each visible element that a selector finds.
    pub fn texts(&mut self, selector: &str) -> Vec<String> {
        let all = format!("[...document.querySelectorAll({})]", json!(selector));
        let texts = self.evaluate(&format!(
            "{all}.filter(it => it.checkVisibility()).map(it => it.innerText)"
        ));
        serde_json::from_value(texts).unwrap()
    }

    pub fn text(&mut self, selector: &str) -> String {
        self.texts(selector).join("\n")
    }

    /// The colour of a pixel of the first canvas that a selector finds.
    pub fn color_in(&mut self, selector: &str, [x, y]: [u32; 2]) -> Value {
        // Chromium warns of a canvas that is read twice, so this reads a copy.
        self.evaluate(&format!(
            "{{ const copy = new OffscreenCanvas(1, 1).getContext('2d');
               copy.drawImage(document.querySelector({}), -{x}, -{y});
               return [...copy.getImageData(0, 0, 1, 1).data]; }}",
            json!(selector)
        ))
    }

    /// Scrolls to the first element that a selector finds, and gives the point that lies at these
    /// fractions of its width and height.
    fn locate(&mut self, selector: &str, [across, down]: [f64; 2]) -> [f64; 2] {
        let point = self.evaluate(&format!(
            "{{ const it = document.querySelector({}); it.scrollIntoView({{block: 'center'}});
               const {{x, y, width, height}} = it.getClientRects()[0];
               return [x + {across} * width, y + {down} * height]; }}",
            json!(selector)
        ));
        serde_json::from_value(point).unwrap()
    }

    fn use_mouse(&mut self, kind: &str, [x, y]: [f64; 2]) {
        let event = json!({"type": kind, "x": x, "y": y, "button": "left", "clickCount": 1});
        self.call("Input.dispatchMouseEvent", event);
    }

    /// In the middle of the first element that a selector finds.
    pub fn click(&mut self, selector: &str) {
        self.click_at(selector, [0.5; 2]);
    }

    /// At these fractions of the element's width and height.
    pub fn click_at(&mut self, selector: &str, place: [f64; 2]) {
        let point = self.locate(selector, place);
        self.use_mouse("mousePressed", point);
        self.use_mouse("mouseReleased", point);
    }

    /// From the middle of an element, by so many pixels.
    pub fn drag(&mut self, selector: &str, [right, down]: [f64; 2]) {
        let [x, y] = self.locate(selector, [0.5; 2]);
        self.use_mouse("mousePressed", [x, y]);
        self.use_mouse("mouseMoved", [x, y]);
        self.use_mouse("mouseMoved", [x + right, y + down]);
        self.use_mouse("mouseReleased", [x + right, y + down]);
    }

    /// Keys by their names, between spaces.
    pub fn press(&mut self, keys: &str) {
        self.settle();
        for key in keys.split_whitespace() {
            let known = KEY_CODES.iter().find(|(name, _)| *name == key);
            let text = match key {
                "Enter" => "\r",
                _ if known.is_some() => "",
                _ => key,
            };
            let code = known.map_or(0, |&(_, code)| code);
            for kind in ["keyDown", "keyUp"] {
                let event =
                    json!({"type": kind, "key": key, "text": text, "windowsVirtualKeyCode": code});
                self.call("Input.dispatchKeyEvent", event);
            }
        }
    }

    /// Presses Tab until an element that the selector finds has the focus.
    #[track_caller]
    pub fn tab_to(&mut self, selector: &str) {
        let has_focus = format!("document.activeElement.matches({})", json!(selector));
        for _ in 0..40 {
            if self.evaluate(&has_focus) == true {
                return;
            }
            self.press("Tab");
        }
        panic!("Tab does not reach {selector}");
    }

    /// Replaces the text of the field that has the focus.
    pub fn type_over(&mut self, text: &str) {
        self.evaluate("document.activeElement.select()");
        match text {
            "" => self.press("Backspace"),
            _ => _ = self.call("Input.insertText", json!({"text": text})),
        }
    }

    /// Replaces the text of the view's search box.
    pub fn search(&mut self, text: &str) {
        self.press("/");
        self.type_over(text);
        self.press("Enter");
    }

    pub fn resize(&mut self, [width, height]: [u32; 2]) {
        let size =
            json!({"width": width, "height": height, "deviceScaleFactor": 1, "mobile": false});
        self.call("Emulation.setDeviceMetricsOverride", size);
    }
}
