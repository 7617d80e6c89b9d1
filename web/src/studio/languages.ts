import { StreamLanguage } from "@codemirror/language";
import type { Extension } from "@codemirror/state";

interface Lexicon {
  extensions: string;
  comment: string[];
  hasBlocks?: boolean;
  ignoresCase?: boolean;
  keywords: string;
  types: string;
}

const psl =
  "always never next next_a next_e next_event eventually until until_ before before_ abort within assert assume cover restrict default clock vunit property sequence psl";
const lexicons: Lexicon[] = [
  {
    extensions: "smv",
    comment: ["--"],
    hasBlocks: true,
    types: "boolean array of word signed unsigned integer struct TRUE FALSE",
    keywords:
      "MODULE VAR IVAR FROZENVAR DEFINE ASSIGN INIT TRANS INVAR SPEC CTLSPEC LTLSPEC PSLSPEC INVARSPEC COMPUTE FAIRNESS JUSTICE COMPASSION CONSTANTS ISA NAME case esac init next process mod in union xor " +
      "AG AF AX EG EF EX A E G F X U V module typedef forall for if else switch default assert using prove assume running",
  },
  {
    extensions: "pml pm prom prm pr promela h",
    comment: ["//"],
    hasBlocks: true,
    types: "bit bool byte short int unsigned pid chan mtype true false",
    keywords:
      "active proctype init never trace notrace ltl inline typedef if fi do od else break goto skip atomic d_step unless run assert printf printm of for in select timeout eval len empty nempty full nfull provided priority hidden xr xs",
  },
  {
    extensions: "mcrl2 mcrl mcf",
    comment: ["%"],
    types: "Bool Nat Pos Int Real List Set Bag true false",
    keywords:
      "sort cons map func var eqn rew act proc init glob struct sum allow block hide rename comm encap delta tau forall exists lambda whr end in div mod mu nu val",
  },
  { extensions: "ccs cwb", comment: ["*"], types: "nil", keywords: "agent set relabel tau" },
  {
    extensions: "vhd vhdl psl",
    comment: ["--"],
    hasBlocks: true,
    ignoresCase: true,
    types:
      "std_logic std_ulogic std_logic_vector bit bit_vector boolean integer natural positive signed unsigned string true false",
    keywords:
      "library use all entity architecture package body is of begin end port generic map in out inout buffer signal variable constant type subtype range to downto array record process if then elsif else case when others " +
      `for while loop generate function procedure return component with select and or not xor nand nor mod rem null report severity attribute alias wait exit ${psl}`,
  },
  { extensions: "aut aag", comment: [], types: "tau", keywords: "des aag" },
];

function lexiconOf(path: string): Lexicon | undefined {
  return lexicons.find((own) =>
    own.extensions.split(" ").includes(path.slice(path.lastIndexOf(".") + 1).toLowerCase()),
  );
}

/** Whether a file can be given as a model. */
export function isModel(path: string): boolean {
  return lexiconOf(path) !== undefined && !/\.(mcf|h)$/i.test(path);
}

export function languageOf(path: string): Extension {
  const lexicon = lexiconOf(path);
  if (!lexicon) return [];
  const [keywords, types] = [new Set(lexicon.keywords.split(" ")), new Set(lexicon.types.split(" "))];
  return StreamLanguage.define<{ isInComment: boolean }>({
    startState: () => ({ isInComment: false }),
    languageData: { commentTokens: { line: lexicon.comment[0] } },
    token(stream, state) {
      if (state.isInComment || (lexicon.hasBlocks && stream.match("/*"))) {
        state.isInComment = !stream.match(/^.*?\*\//);
        if (state.isInComment) stream.skipToEnd();
        return "comment";
      }
      if (stream.match(/^--\s*psl\b/) || stream.match(/^#\s*[a-z]+/)) return "meta";
      if (lexicon.comment.some((start) => stream.match(start))) {
        stream.skipToEnd();
        return "comment";
      }
      if (stream.match(/^("([^"\\]|\\.)*"|'.')/)) return "string";
      if (stream.match(/^\d\w*/)) return "number";
      if (!stream.match(/^[A-Za-z_]\w*/)) stream.next();
      const word = lexicon.ignoresCase ? stream.current().toLowerCase() : stream.current();
      return keywords.has(word) ? "keyword" : types.has(word) ? "typeName" : null;
    },
  });
}
