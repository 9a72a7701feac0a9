// The page's data. src/report.rs writes it, and src/manifest.rs and src/frame.rs explain it.

type GlState = Record<string, string>;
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
  bone: number | null;
  message: string;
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
}

interface Run {
  id: string;
  rigl: string;
  program: string;
  pid: number;
  device: string;
  frames: number;
  complete: boolean;
  capture: { frame: number; left_out: string[] } | null;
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
  draws: Record<string, Draw[]>;
  files: Record<string, string>;
  problems: string[];
}

/** What an element can hold. The falsy values add nothing. */
type Content = Node | string | false | null | undefined | Content[];

/** One of the page's tabs. */
interface View {
  /** Shows what the rest of the address names. */
  open?(path: string[]): void;
  /** Returns whether the key meant something. */
  onKey?(key: string): boolean;
}
