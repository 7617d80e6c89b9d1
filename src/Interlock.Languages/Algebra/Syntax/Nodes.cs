using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Algebra.Syntax;

/// <summary>A sort: a name, a container or a function with its parts, or a structure with its constructors.</summary>
/// <param name="Name">The name; <c>-&gt;</c> for a function, whose last part is its result.</param>
/// <param name="Parts">The sorts that it is made of.</param>
/// <param name="Constructors">The alternatives of a <c>struct</c>.</param>
/// <param name="Text">A <c>struct</c> as written; the same text is the same sort.</param>
internal sealed record SortSyntax(
    Token Name,
    List<SortSyntax> Parts,
    List<ConstructorSyntax>? Constructors = null,
    string Text = ""
)
{
    public static SortSyntax Function(List<SortSyntax> domain, SortSyntax result) =>
        domain.Count == 0 ? result : new(result.Name with { Text = "->" }, [.. domain, result]);
}

internal sealed record ConstructorSyntax(
    Token Name,
    List<(Token? Projection, SortSyntax Sort)> Fields,
    Token? Recogniser
);

internal sealed record Declared(Token Name, SortSyntax Sort);

internal abstract record DataSyntax(SourceSpan Place);

/// <summary>A variable, a function, a number, or a built-in operator.</summary>
internal sealed record DataName(Token Name) : DataSyntax(Name.Place);

internal sealed record DataCall(SourceSpan Place, DataSyntax Function, List<DataSyntax> Arguments) : DataSyntax(Place)
{
    public DataCall(SourceSpan place, string symbol, params List<DataSyntax> arguments)
        : this(place, new DataName(new Token(TokenKind.Symbol, symbol, place)), arguments) { }
}

/// <summary><c>forall</c>, <c>exists</c>, <c>lambda</c>, or <c>{</c> for a comprehension.</summary>
internal sealed record DataBinder(SourceSpan Place, string Kind, List<Declared> Variables, DataSyntax Body)
    : DataSyntax(Place);

internal sealed record DataWhere(SourceSpan Place, DataSyntax Body, List<(Token Name, DataSyntax Value)> Definitions)
    : DataSyntax(Place);

internal sealed record Equation(List<Declared> Variables, DataSyntax? Condition, DataSyntax Left, DataSyntax Right);

internal abstract record ProcessSyntax(SourceSpan Place);

/// <summary>An action, a process, <c>tau</c> or <c>delta</c>. With assignments, the other parameters keep their values.</summary>
internal sealed record Invocation(
    SourceSpan Place,
    Token Name,
    List<DataSyntax> Arguments,
    List<(Token Name, DataSyntax Value)>? Assignments = null
) : ProcessSyntax(Place);

/// <summary><c>delta@0</c>: a deadlock that does not even let time pass.</summary>
internal sealed record TimeLock(SourceSpan Place) : ProcessSyntax(Place);

/// <summary><c>+</c>, <c>.</c>, <c>||</c>, <c>||_</c> or <c>|</c>.</summary>
internal sealed record Composition(SourceSpan Place, string Operator, ProcessSyntax Left, ProcessSyntax Right)
    : ProcessSyntax(Place);

internal sealed record Summation(SourceSpan Place, List<Declared> Variables, ProcessSyntax Body) : ProcessSyntax(Place);

internal sealed record Guarded(SourceSpan Place, DataSyntax Condition, ProcessSyntax Then, ProcessSyntax? Otherwise)
    : ProcessSyntax(Place);

/// <summary>Some action names and, in a renaming or a communication, what they become; <c>tau</c> is a name too.</summary>
internal sealed record NameRule(List<Token> From, Token? To = null);

/// <summary><c>allow</c>, <c>block</c>, <c>hide</c>, <c>rename</c> or <c>comm</c>.</summary>
internal sealed record Filtered(SourceSpan Place, string Operator, List<NameRule> Rules, ProcessSyntax Body)
    : ProcessSyntax(Place);

internal sealed record ProcessEquation(Token Name, List<Declared> Parameters, ProcessSyntax Body);

internal enum Calculus
{
    Mcrl2,
    Mucrl,
    Ccs,
}

/// <summary>A model in any of the three languages.</summary>
internal sealed class AlgebraSpecification
{
    public List<(Token Name, SortSyntax? Definition)> Sorts { get; } = [];

    public List<Declared> Constructors { get; } = [];

    public List<Declared> Maps { get; } = [];

    /// <summary>Constants whose values do not matter.</summary>
    public List<Declared> Globals { get; } = [];

    public List<Equation> Equations { get; } = [];

    public List<(Token Name, List<SortSyntax> Sorts)> Actions { get; } = [];

    /// <summary>In µCRL and CCS, the pairs of actions that communicate in every parallel composition.</summary>
    public List<NameRule> Communications { get; } = [];

    public List<ProcessEquation> Processes { get; } = [];

    public List<ProcessSyntax> Initial { get; } = [];
}
