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

/// <summary>An alternative of a <c>struct</c>: <c>name(projection: Sort, ...)?recogniser</c>.</summary>
internal sealed record ConstructorSyntax(Token Name, List<FieldSyntax> Fields, Token? Recogniser);

internal sealed record FieldSyntax(Token? Projection, SortSyntax Sort);

/// <summary>A variable or a function with its sort: <c>name: Sort</c>.</summary>
internal sealed record TypedName(Token Name, SortSyntax Sort);

/// <summary><c>name = value</c>, in a <c>whr</c> clause or in the call of a process.</summary>
internal sealed record DataAssignment(Token Name, DataSyntax Value);

/// <summary>A data expression as it is written.</summary>
internal abstract record DataSyntax(SourceSpan Place);

/// <summary>A variable, a function, a number, or a built-in operator.</summary>
internal sealed record DataName(Token Name) : DataSyntax(Name.Place);

/// <summary>A function or an operator applied to arguments.</summary>
internal sealed record DataCall(SourceSpan Place, DataSyntax Function, List<DataSyntax> Arguments) : DataSyntax(Place)
{
    public DataCall(SourceSpan place, string symbol, params List<DataSyntax> arguments)
        : this(place, new DataName(new Token(TokenKind.Symbol, symbol, place)), arguments) { }
}

/// <summary><c>forall</c>, <c>exists</c>, <c>lambda</c>, or <c>{</c> for a comprehension.</summary>
internal sealed record DataBinder(SourceSpan Place, string Kind, List<TypedName> Variables, DataSyntax Body)
    : DataSyntax(Place);

internal sealed record DataWhere(SourceSpan Place, DataSyntax Body, List<DataAssignment> Definitions)
    : DataSyntax(Place);

internal sealed record Equation(List<TypedName> Variables, DataSyntax? Condition, DataSyntax Left, DataSyntax Right);
