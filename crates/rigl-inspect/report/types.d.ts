// The page's data. src/report.rs writes it, and src/manifest.rs and src/frame.rs explain it.

type GlState = Record<string, string>;
type Point = [number, number];
/** Red, green, blue and alpha, from 0 to 255. */
type Color = number[];
type Matrix = (number | null)[];

interface Member {
  name: string;
  type: string;
  offset: number;
  columns: number;
  rows: number;
  column_stride: number;
  padding: number;
  count: number;
  stride: number;
}

interface Block {
  name: string;
  binding: number;
  size: number;
  members: Member[];
}

interface Shader {
  name: string;
  stage: string;
  summary: string;
  wgsl: string;
  sources: string[];
  compile_ms: number;
  first_frame: number | null;
  first_draw: number | null;
  draws: number;
  batches: number;
  state: GlState;
  /** Positions in `Dump.blocks`. */
  blocks: number[];
}

interface Diagnostic {
  kind: string;
  vertex: number;
  bone: number | null;
  message: string;
}

interface ColorBuffer {
  number: number;
  framebuffer: number | null;
  size: Point;
}

interface Texture {
  unit: number;
  name: number;
  label: string;
  target: string;
  format: string | null;
  size: [number, number, number];
  levels: number;
  incomplete: string | null;
  sampling: GlState;
  picture: string | null;
}

interface Column {
  name: string;
  size: number;
}

interface MeshFile {
  file: string;
  vertices: number;
  indices: number;
  columns: Column[];
}

interface Draw {
  number: number;
  call: string;
  mode: string | null;
  vertices: number;
  groups: string[];
  vertex_shader: string | null;
  fragment_shader: string | null;
  state: GlState;
  modelview: Matrix;
  projection: Matrix;
  bones: { index: number; matrix: Matrix }[];
  diagnostics: Diagnostic[];
  picture: string | null;
  change: { buffer_size: [number, number]; pixels: number; bounds: [number, number, number, number] } | null;
  buffer: ColorBuffer | null;
  patches: { earlier: string | null; own: string | null } | null;
  textures: Texture[];
  mesh: MeshFile | null;
}

interface Capture {
  id: string;
  run: string;
  frame: number;
  left_out: string[];
  history_gaps: string[];
  draws: Draw[];
}

interface Run {
  id: string;
  rigl: string;
  program: string;
  pid: number;
  device: string;
  frames: number;
  complete: boolean;
}

interface RaisedError {
  run: string;
  call: string;
  error: string;
  reason: string;
  first_frame: number;
  after_draws: number;
  count: number;
}

interface Dump {
  name: string;
  runs: Run[];
  errors: RaisedError[];
  shaders: Shader[];
  blocks: Block[];
  captures: Capture[];
  files: Record<string, string>;
  problems: string[];
}

/** What an element can hold. The falsy values add nothing. */
type Content = Node | string | false | null | undefined | Content[];

/** What follows the path in an address. */
type Query = Record<string, string | number | undefined>;

/** Makes a link to a draw of the capture that is shown. */
type DrawLink = (draw: Draw, content: Content, query?: Query) => HTMLAnchorElement;

/** One of the page's tabs. */
interface View {
  /** Shows what the rest of the address names. */
  open?(path: string[], query: URLSearchParams): void;
  /** Returns whether the key meant something. */
  onKey?(key: string): boolean;
}
