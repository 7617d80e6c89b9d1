// The data of a page, as PageJson.cs writes it. A count that may be too large for a number is a string.

export type Verdict = "holds" | "fails" | "unknown";

/** A place in a file. Lines and columns are counted from 1. */
export interface Place {
  file: string;
  line: number;
  column: number;
}

/** What happens in a step, apart from its effect on the variables. */
export interface StepLabel {
  action: string | null;
  statement?: string;
  location?: Place;
  output?: string;
}

export interface Step extends StepLabel {
  /** The index of a variable and then its new value, for each that changes. */
  changes: (number | string | null)[];
}

/** A message on a channel, with the steps at which it is sent and, if it is, received. */
export interface Message {
  channel: string;
  text: string;
  sender: string;
  sentAt: number;
  receiver?: string;
  receivedAt?: number;
}

/** A transition between two numbered states. */
export interface Edge {
  from: number;
  action: string;
  to: number;
}

/** Why a trace violates its property. */
export interface Explanation {
  /** The step at which the violation shows. */
  step: number;
  summary: string;
  /** The part of the source to highlight at that step, with its length in characters. */
  location: Place | null;
  length: number;
  causes: { name: string; step: number; text: string }[];
}

export interface Trace {
  /** Whether it is the run of a circuit, of a program, or of a process algebra. That decides its views. */
  shape: "signals" | "statements" | "actions";
  /** The first is the initial state. */
  steps: Step[];
  variables: { name: string; location: Place | null }[];
  /** For a lasso, the step that the last one leads back to. */
  loop: number | null;
  loopAction?: string;
  loopStep?: StepLabel;
  messages?: Message[];
  graph?: Edge[];
  note?: string;
  explanation?: Explanation;
}

/** The verdict on one property. */
export interface Result {
  name: string;
  text: string;
  verdict: Verdict;
  reason?: string;
  /** How far the search had got when a limit stopped it. */
  searched?: { states?: string; depth?: number };
  hint?: string;
  /** For a comparison, a modal formula that tells the two models apart. */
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

export interface ScheduleRow {
  time: number;
  duration: number;
  reward: number;
  actions: string[];
  /** One for each column of the schedule. */
  values: string[];
}

export interface Schedule {
  bound?: string;
  leadTime: number;
  period: number;
  /** The index of the row from which the schedule repeats. */
  cycleStart?: number;
  columns: string[];
  rows: ScheduleRow[];
}

/** The cheapest way back to the schedule after a fault. */
export interface Recovery {
  step: number;
  time: number;
  fault: string;
  /** Null if there is no way back. */
  cost: number | null;
  rows: ScheduleRow[];
}

export interface Source {
  path: string;
  sha256: string;
  /** Missing if the file is binary or too large. */
  text?: string;
}

/** The state of a game that the user plays against a strategy. */
export interface Match {
  isRealizable: boolean;
  isOver: boolean;
  /** How many of the user's moves were accepted. */
  played: number;
  remark: string;
  /** The inputs that the user sets in a move, each with its possible values. */
  dials: { name: string; values: string[] }[];
}

/** One thing that a controller does. */
export interface Rule {
  action: "block" | "set" | "forbidStart";
  /** The event or the variable that it acts on. */
  target: string;
  value?: string;
  condition: string;
  /** The name of the requirement that it serves, or several names with commas between them. */
  requirement: string;
  /** The whole rule as a sentence. */
  text: string;
}

/** What a controller takes away from its design. A count is missing if it took too long. */
export interface Cost {
  statesWithout?: string;
  statesWith?: string;
  losses?: string[];
}

/** The answer to one command. Each command fills in the optional fields that concern it. */
export interface Page {
  command: string | null;
  version: string;
  arguments: string[];
  sources: Source[];
  /** The SVG text of the model's picture. */
  scene?: string;
  results: Result[];
  /** What else was checked of a controller. A failure here is a warning. */
  validation?: Result[];
  /** Whether `validation` is about the design with no controller instead, as after `--suggest`. */
  isUncontrolled: boolean;
  values: { name: string; text: string; value: string | null }[];
  statistics: { states?: string; transitions?: string; statesSearched?: string; seconds: number };
  diagnostics: Diagnostic[];
  stoppedBy?: string;
  trace?: Trace;
  system?: Edge[];
  controller?: { outputs: string[]; registers: number; gates: number };
  rules?: Rule[];
  cost?: Cost;
  suggestions?: { controllable: string[] }[];
  winningStates?: string[];
  contract?: string;
  throughput?: string;
  schedule?: Schedule;
  recoveries?: Recovery[];
  /** In a simulation, the steps that are possible next. */
  options?: string[];
  /** In a simulation, the index of the option that each step so far took. */
  taken?: number[];
  /** Whether the user can play the game that a synthesis has decided. */
  canPlay?: boolean;
  match?: Match;
}
