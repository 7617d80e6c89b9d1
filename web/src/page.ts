/** The data of a page, as PageJson.cs writes it. */

export interface Place {
  file: string;
  line: number;
  column: number;
}

export interface Deed {
  action: string | null;
  statement?: string;
  location?: Place;
  output?: string;
}

export interface Step extends Deed {
  /** The index of a variable and then its new value, for each that changes. */
  changes: (number | string | null)[];
}

export interface Message {
  channel: string;
  text: string;
  sender: string;
  sentAt: number;
  receiver?: string;
  receivedAt?: number;
}

export interface Edge {
  from: number;
  action: string;
  to: number;
}

export interface Explanation {
  step: number;
  summary: string;
  location: Place | null;
  length: number;
  causes: { name: string; step: number; text: string }[];
}

export interface Trace {
  shape: "signals" | "statements" | "actions";
  steps: Step[];
  variables: { name: string; location: Place | null }[];
  loop: number | null;
  loopAction?: string;
  loopStep?: Deed;
  messages?: Message[];
  graph?: Edge[];
  note?: string;
  explanation?: Explanation;
}

export interface Result {
  name: string;
  text: string;
  verdict: "holds" | "fails" | "unknown";
  reason?: string;
  searched?: { states?: string; depth?: number };
  hint?: string;
  formula?: string;
  engine: string;
  certified?: boolean;
  seconds: number;
  location: Place | null;
  trace?: Trace;
  furtherTraces?: Trace[];
}

export interface Diagnostic {
  severity: "error" | "warning" | "note";
  code: string;
  message: string;
  location: Place | null;
  trace?: Trace;
}

export interface Row {
  time: number;
  duration: number;
  reward: number;
  actions: string[];
  values: string[];
}

export interface Schedule {
  bound?: string;
  leadTime: number;
  period: number;
  cycleStart?: number;
  columns: string[];
  rows: Row[];
}

export interface Recovery {
  step: number;
  time: number;
  fault: string;
  cost: number | null;
  rows: Row[];
}

export interface Source {
  path: string;
  sha256: string;
  text?: string;
}

export interface Match {
  isRealizable: boolean;
  isOver: boolean;
  played: number;
  remark: string;
  dials: { name: string; values: string[] }[];
}

export interface Page {
  command: string | null;
  version: string;
  arguments: string[];
  sources: Source[];
  scene?: string;
  results: Result[];
  validation?: Result[];
  values: { name: string; text: string; value: string | null }[];
  statistics: { states?: string; transitions?: string; statesSearched?: string; seconds: number };
  diagnostics: Diagnostic[];
  stoppedBy?: string;
  trace?: Trace;
  system?: Edge[];
  controller?: { outputs: string[]; registers: number; gates: number };
  suggestions?: { controllable: string[] }[];
  winningStates?: string[];
  contract?: string;
  throughput?: string;
  schedule?: Schedule;
  recoveries?: Recovery[];
  options?: string[];
  taken?: number[];
  match?: Match;
}
