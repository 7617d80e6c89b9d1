// Syntax highlighting in the editor. It works on words alone: the server's parsers find the errors.

import { StreamLanguage, type StringStream } from "@codemirror/language";
import type { Extension } from "@codemirror/state";

/** What the highlighter knows of a language. */
interface Lexicon {
  extensions: string[];
  lineComment?: string;
  /** Whether it has C's block comments. */
  hasBlockComments?: boolean;
  ignoresCase?: boolean;
  keywords: string[];
  /** The built-in types and constants. */
  types: string[];
}

/** What is carried from one line to the next. */
interface LexerState {
  isInBlockComment: boolean;
}

function words(text: string): string[] {
  return text.trim().split(/\s+/);
}

const pslKeywords = words(`
  always never next next_a next_e next_event eventually until until_ before before_ abort within assert
  assume cover restrict default clock vunit property sequence psl
`);

const lexicons: Lexicon[] = [
  {
    extensions: words("smv"),
    lineComment: "--",
    hasBlockComments: true,
    types: words("boolean array of word signed unsigned integer struct TRUE FALSE"),
    keywords: words(`
      MODULE VAR IVAR FROZENVAR DEFINE ASSIGN INIT TRANS INVAR SPEC CTLSPEC LTLSPEC PSLSPEC INVARSPEC COMPUTE
      FAIRNESS JUSTICE COMPASSION CONSTANTS ISA NAME case esac init next process mod in union xor AG AF AX EG
      EF EX A E G F X U V module typedef forall for if else switch default assert using prove assume running
    `),
  },
  {
    extensions: words("pml pm prom prm pr promela h"),
    lineComment: "//",
    hasBlockComments: true,
    types: words("bit bool byte short int unsigned pid chan mtype true false"),
    keywords: words(`
      active proctype init never trace notrace ltl inline typedef if fi do od else break goto skip atomic
      d_step unless run assert printf printm of for in select timeout eval len empty nempty full nfull
      provided priority hidden xr xs
    `),
  },
  {
    extensions: words("mcrl2 mcrl mcf"),
    lineComment: "%",
    types: words("Bool Nat Pos Int Real List Set Bag true false"),
    keywords: words(`
      sort cons map func var eqn rew act proc init glob struct sum allow block hide rename comm encap delta
      tau forall exists lambda whr end in div mod mu nu val
    `),
  },
  { extensions: words("ccs cwb"), lineComment: "*", types: words("nil"), keywords: words("agent set relabel tau") },
  {
    extensions: words("vhd vhdl psl"),
    lineComment: "--",
    hasBlockComments: true,
    ignoresCase: true,
    types: words(`
      std_logic std_ulogic std_logic_vector bit bit_vector boolean integer natural positive signed unsigned
      string true false
    `),
    keywords: words(`
      library use all entity architecture package body is of begin end port generic map in out inout buffer
      signal variable constant type subtype range to downto array record process if then elsif else case when
      others for while loop generate function procedure return component with select and or not xor nand nor
      mod rem null report severity attribute alias wait exit
    `).concat(pslKeywords),
  },
  {
    extensions: words("cif"),
    lineComment: "//",
    hasBlockComments: true,
    types: words("bool int real string list set dict tuple void true false"),
    keywords: words(`
      plant requirement supervisor automaton group def end import namespace controllable uncontrollable event
      alphabet monitor location initial marked edge when do goto tau disc input alg const enum type invariant
      needs disables equation in any if elif else switch case and or not div mod self
    `),
  },
  { extensions: words("aut aag"), types: words("tau"), keywords: words("des aag") },
];

function lexiconOf(path: string): Lexicon | undefined {
  const extension = path.slice(path.lastIndexOf(".") + 1).toLowerCase();
  return lexicons.find((lexicon) => lexicon.extensions.includes(extension));
}

/** Whether a file can be given as a model. A modal formula or a header cannot. */
export function isModel(path: string): boolean {
  return lexiconOf(path) !== undefined && !/\.(mcf|h)$/i.test(path);
}

export function highlightingFor(path: string): Extension {
  const lexicon = lexiconOf(path);
  if (!lexicon) {
    return [];
  }
  const styleByWord = new Map([
    ...lexicon.types.map((word) => [word, "typeName"] as const),
    ...lexicon.keywords.map((word) => [word, "keyword"] as const),
  ]);
  return StreamLanguage.define<LexerState>({
    startState: () => ({ isInBlockComment: false }),
    languageData: { commentTokens: { line: lexicon.lineComment } },
    token: (stream, state) => readToken(stream, state, lexicon, styleByWord),
  });
}

/** Moves past one token, and returns its style. */
function readToken(
  stream: StringStream,
  state: LexerState,
  lexicon: Lexicon,
  styleByWord: Map<string, string>,
): string | null {
  if (state.isInBlockComment || (lexicon.hasBlockComments && stream.match("/*"))) {
    const endsOnThisLine = stream.match(/^.*?\*\//);
    state.isInBlockComment = !endsOnThisLine;
    if (!endsOnThisLine) {
      stream.skipToEnd();
    }
    return "comment";
  }
  // The mark of PSL in a comment, or a directive of the preprocessor.
  if (stream.match(/^--\s*psl\b/) || stream.match(/^#\s*[a-z]+/)) {
    return "meta";
  }
  if (lexicon.lineComment !== undefined && stream.match(lexicon.lineComment)) {
    stream.skipToEnd();
    return "comment";
  }
  if (stream.match(/^("([^"\\]|\\.)*"|'.')/)) {
    return "string";
  }
  if (stream.match(/^\d\w*/)) {
    return "number";
  }
  if (stream.match(/^[A-Za-z_]\w*/)) {
    const word = lexicon.ignoresCase ? stream.current().toLowerCase() : stream.current();
    return styleByWord.get(word) ?? null;
  }
  stream.next();
  return null;
}
