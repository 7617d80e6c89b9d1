using Interlock.Languages.Parsing;

namespace Interlock.Languages.Algebra.Syntax;

/// <summary>The process algebras that are read.</summary>
internal enum Calculus
{
    Mcrl2,
    Mucrl,
    Ccs,
}

/// <summary>The declarations of a model, as a parser for any of the three languages collects them.</summary>
internal sealed class AlgebraSpecification
{
    public List<(Token Name, SortSyntax? Definition)> Sorts { get; } = [];

    public List<TypedName> Constructors { get; } = [];

    public List<TypedName> Maps { get; } = [];

    /// <summary>Constants whose values do not matter.</summary>
    public List<TypedName> Globals { get; } = [];

    public List<Equation> Equations { get; } = [];

    public List<(Token Name, List<SortSyntax> Sorts)> Actions { get; } = [];

    /// <summary>In µCRL and CCS, the pairs of actions that communicate in every parallel composition.</summary>
    public List<NameRule> Communications { get; } = [];

    public List<ProcessEquation> Processes { get; } = [];

    public List<ProcessSyntax> Initial { get; } = [];
}
