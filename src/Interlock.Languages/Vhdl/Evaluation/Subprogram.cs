using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.WordLevel.Execution;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.Vhdl.Evaluation;

/// <summary>A function or a procedure. Its body may come later than its declaration, and in another region.</summary>
/// <param name="declaration">Its text, with the body once that is known.</param>
/// <param name="scope">The region whose names that text sees.</param>
/// <param name="parameters">The subtypes of its parameters.</param>
/// <param name="result">The subtype of a function's result.</param>
internal sealed class Subprogram(
    SubprogramDeclaration declaration,
    Region scope,
    List<DataType> parameters,
    DataType? result
)
{
    public SubprogramDeclaration Declaration { get; set; } = declaration;

    public Region Scope { get; set; } = scope;

    public List<DataType> Parameters => parameters;

    public DataType? Result => result;

    public bool HasSignatureOf(Subprogram other) =>
        Result?.Identity == other.Result?.Identity
        && Parameters.Select(type => type.Identity).SequenceEqual(other.Parameters.Select(type => type.Identity));

    /// <summary>
    /// The actual for each parameter, with null where a default serves; null if the actuals do not suit it.
    /// </summary>
    public Actual?[]? Match(List<Actual> actuals)
    {
        var formals = Declaration.Parameters;
        var matched = new Actual?[formals.Count];
        foreach (var (position, actual) in actuals.Index())
        {
            int index = actual.Formal is null
                ? position
                : formals.FindIndex(formal => formal.Name.Text == actual.Formal);
            if (index < 0 || index >= formals.Count || matched[index] is not null || !actual.Fits(Parameters[index]))
            {
                return null;
            }

            matched[index] = actual;
        }

        bool isComplete = formals
            .Zip(matched, (formal, actual) => actual is not null || formal.Initial is not null)
            .All(has => has);
        return isComplete ? matched : null;
    }

    /// <summary>How many actuals have another type than their parameters, as one integer type for another.</summary>
    public int CountInexact(Actual?[] matched) =>
        matched.Zip(Parameters).Count(pair => pair.First?.KnownType is { } type && !type.Is(pair.Second));
}

/// <summary>An argument of a call.</summary>
/// <param name="Formal">The name of its parameter, unless it is passed by position.</param>
/// <param name="Meaning">
/// A <see cref="Reference"/>, which is read only if it has to be, or a <see cref="Value"/>.
/// </param>
/// <param name="Place">Where it is written.</param>
internal sealed record Actual(string? Formal, object Meaning, SourceSpan Place)
{
    public DataType? KnownType => Meaning is Reference reference ? reference.Type : ((Value)Meaning).KnownType;

    public bool Fits(DataType type) =>
        Meaning is Reference reference ? type.Accepts(reference.Type) : ((Value)Meaning).Fits(type);
}
