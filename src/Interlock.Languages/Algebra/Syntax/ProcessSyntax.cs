using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Algebra.Syntax;

/// <summary>A process expression as it is written, in any of the three languages.</summary>
internal abstract record ProcessSyntax(SourceSpan Place);

/// <summary>
/// An action, a process, <c>tau</c> or <c>delta</c>. With assignments, the other parameters keep their values.
/// </summary>
internal sealed record InvocationSyntax(
    SourceSpan Place,
    Token Name,
    List<DataSyntax> Arguments,
    List<DataAssignment>? Assignments = null
) : ProcessSyntax(Place);

/// <summary><c>delta@0</c>: a deadlock that does not even let time pass.</summary>
internal sealed record TimeLock(SourceSpan Place) : ProcessSyntax(Place);

/// <summary><c>+</c>, <c>.</c>, <c>||</c>, <c>||_</c> or <c>|</c>.</summary>
internal sealed record BinaryProcessSyntax(SourceSpan Place, string Operator, ProcessSyntax Left, ProcessSyntax Right)
    : ProcessSyntax(Place);

internal sealed record SumSyntax(SourceSpan Place, List<TypedName> Variables, ProcessSyntax Body)
    : ProcessSyntax(Place);

internal sealed record ConditionalSyntax(
    SourceSpan Place,
    DataSyntax Condition,
    ProcessSyntax Then,
    ProcessSyntax? Otherwise
) : ProcessSyntax(Place);

/// <summary>
/// Some action names and, in a renaming or a communication, what they become; <c>tau</c> is a name too.
/// </summary>
internal sealed record NameRule(List<Token> From, Token? To = null);

/// <summary><c>allow</c>, <c>block</c>, <c>hide</c>, <c>rename</c> or <c>comm</c>.</summary>
internal sealed record ActionFilterSyntax(SourceSpan Place, string Operator, List<NameRule> Rules, ProcessSyntax Body)
    : ProcessSyntax(Place);

internal sealed record ProcessEquation(Token Name, List<TypedName> Parameters, ProcessSyntax Body);
