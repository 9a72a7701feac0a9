//! The minor opcodes of GLX's own requests.

macro_rules! requests {
    ($($name:ident = $minor:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Request {
            $($name = $minor,)*
        }

        impl Request {
            pub fn from_minor(minor: u8) -> Option<Self> {
                match minor {
                    $($minor => Some(Self::$name),)*
                    _ => None,
                }
            }
        }
    };
}

requests! {
    CreateContext = 3,
    DestroyContext = 4,
    MakeCurrent = 5,
    IsDirect = 6,
    QueryVersion = 7,
    WaitGl = 8,
    WaitX = 9,
    CopyContext = 10,
    SwapBuffers = 11,
    UseXFont = 12,
    CreateGlxPixmap = 13,
    GetVisualConfigs = 14,
    DestroyGlxPixmap = 15,
    VendorPrivate = 16,
    QueryExtensionsString = 18,
    QueryServerString = 19,
    ClientInfo = 20,
    GetFbConfigs = 21,
    CreatePixmap = 22,
    DestroyPixmap = 23,
    CreateNewContext = 24,
    QueryContext = 25,
    MakeContextCurrent = 26,
    CreatePbuffer = 27,
    DestroyPbuffer = 28,
    GetDrawableAttributes = 29,
    ChangeDrawableAttributes = 30,
    CreateWindow = 31,
    DestroyWindow = 32,
    SetClientInfo = 33,
    CreateContextAttribs = 34,
    SetClientInfo2 = 35,
}
