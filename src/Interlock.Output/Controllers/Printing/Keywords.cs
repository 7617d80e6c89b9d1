namespace Interlock.Output.Controllers.Printing;

/// <summary>The words that generated code cannot use as names: keywords, and what it needs from libraries.</summary>
internal static class Keywords
{
    /// <summary>With those of C++, which may include a header, and the usual macros in lower case.</summary>
    public static IReadOnlyList<string> C { get; } =
        Words(
            """
            alignas alignof and and_eq asm assert auto bitand bitor bool break case catch char class compl complex
            concept const const_cast consteval constexpr constinit continue decltype default delete do double
            dynamic_cast else enum errno explicit export extern false float for friend goto if inline int int32_t
            int64_t linux long mutable namespace new noexcept not not_eq nullptr operator or or_eq private protected
            public register reinterpret_cast requires restrict return short signed sizeof static static_assert
            static_cast stderr stdin stdout struct switch template this thread_local throw true try typedef typeid
            typename typeof union unix unsigned using virtual void volatile wchar_t while xor xor_eq EOF FALSE NULL TRUE
            """
        );

    public static IReadOnlyList<string> CSharp { get; } =
        Words(
            """
            abstract as await base bool break byte case catch char checked class const continue decimal default delegate
            do double else enum event explicit extern false finally fixed float for foreach goto if implicit in int
            interface internal is lock long nameof namespace new null object operator out override params private
            protected public readonly ref return sbyte sealed short sizeof stackalloc static string struct switch this
            throw true try typeof uint ulong unchecked unsafe ushort using var virtual void volatile while Equals
            Finalize GetHashCode GetType MemberwiseClone ReferenceEquals System ToString
            """
        );

    /// <summary>With those of VHDL-2008 and of PSL.</summary>
    public static IReadOnlyList<string> Vhdl { get; } =
        Words(
            """
            abs access after alias all and architecture array assert assume assume_guarantee attribute begin bit block
            body boolean buffer bus case component configuration constant context cover default disconnect downto else
            elsif end entity exit fairness falling_edge false file for force function generate generic group guarded
            ieee if impure in inertial inherit inout integer is label library linkage literal loop map mod nand new next
            nor not null of on open or others out package parameter port postponed procedure process property protected
            pure range record register reject release rem report restrict restrict_guarantee return rising_edge rol ror
            rtl select sequence severity shared signal sla sll sra srl std std_logic std_ulogic strong subtype then to
            transport true type unaffected units until use variable vmode vprop vunit wait when while with work xnor xor
            """
        );

    public static IReadOnlyList<string> Smv { get; } =
        Words(
            """
            A ABF ABG AF AG ASSIGN AX BU COMPASSION COMPID COMPUTE COMPWFF CONSTANTS CONSTARRAY CONSTRAINT CTLSPEC
            CTLWFF DEFINE E EBF EBG EF EG EX F FAIRNESS FALSE FROZENVAR FUN G H IN INIT INVAR INVARSPEC ISA ITYPE IVAR
            Integer JUSTICE LTLSPEC LTLWFF MAX MDEFINE MIN MIRROR MODULE NAME NEXTWFF O PARSYNTH PRED PREDICATES PSLSPEC
            READ Real S SIMPWFF SPEC T TRANS TRUE U V VAR WRITE Word X Y Z abs acos array asin atan bool boolean case
            clock cos count esac exp extend floor in init integer ln main max min mod next of pi pow process real resize
            running self signed sin sizeof sqrt swconst tan toint typeof union unsigned uwconst word word1 xnor xor
            """
        );

    private static string[] Words(string text) => text.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
}
