using Interlock.Core.Circuits;
using Interlock.Core.Terms;
using Interlock.Core.Text;
using Interlock.Languages.Cif.Syntax;

namespace Interlock.Languages.Cif.Binding;

/// <summary>Gives types their meaning.</summary>
/// <param name="names">Resolves the names of types.</param>
/// <param name="evaluate">Evaluates the bound of a range in a scope.</param>
internal sealed class CifTypes(CifNames names, Func<CifExpression, CifScope, CifValue> evaluate)
{
    /// <summary>A chain of names that is longer than this is taken to be a circle.</summary>
    private const int MostAliases = 1_000;

    private readonly Dictionary<DeclaredSymbol, SignalType> _enumerations = [];

    /// <summary>The scope that declares each enumeration's literals, by the very list that its type has.</summary>
    public Dictionary<IReadOnlyList<string>, CifScope> LiteralScopes { get; } = new(ReferenceEqualityComparer.Instance);

    public SignalType EnumerationOf(DeclaredSymbol symbol)
    {
        if (!_enumerations.TryGetValue(symbol, out var type))
        {
            type = SignalType.Enumeration(
                ((EnumDeclaration)symbol.Declaration).Literals.ConvertAll(literal => literal.Text)
            );
            _enumerations[symbol] = type;
            LiteralScopes[type.Literals] = symbol.Scope;
        }

        return type;
    }

    /// <summary>The type of a variable, which must have few enough values to be part of a state.</summary>
    public SignalType OfVariable(CifTypeSyntax syntax, CifScope scope)
    {
        bool isUnbounded = Expand(syntax, scope).Syntax is { Keyword: "int", Bounds.Count: 0 };
        if (isUnbounded || Discrete(syntax, scope) is not { } type)
        {
            string hint = isUnbounded
                ? "give it a range, as in int[0..5]"
                : "use booleans, ranged integers and enumerations";
            throw new InputException(
                DiagnosticCode.Unsupported,
                syntax.Place,
                $"a variable of the type {syntax.Place.Quoted} is not supported",
                hint
            );
        }

        return type;
    }

    /// <summary>A boolean, an integer or an enumeration; null for any other type.</summary>
    public SignalType? Discrete(CifTypeSyntax written, CifScope writtenIn)
    {
        var (syntax, scope) = Expand(written, writtenIn);
        return syntax switch
        {
            { Name: { } name } => EnumerationOf(names.Resolve<EnumDeclaration>(name, scope, "a type")),
            { Keyword: "bool" } => TermBuilder.BooleanType,
            { Keyword: "int", Bounds: [var low, var high] } => Range(low, high, scope),
            { Keyword: "int" } => SignalType.Integer(int.MinValue, int.MaxValue),
            _ => null,
        };
    }

    /// <summary>A value as one of a declared type. A tuple gets the names of its fields from that.</summary>
    public CifValue Fit(CifValue value, CifTypeSyntax written, CifScope writtenIn, SourceSpan place)
    {
        if (Discrete(written, writtenIn) is { } type)
        {
            var term = value.As(type, place);
            if (term is ConstantTerm constant && (constant.Value < type.Low || constant.Value > type.High))
            {
                throw new InputException(
                    DiagnosticCode.OutOfRange,
                    place,
                    $"{constant.Value} lies outside {written.Place.Quoted}"
                );
            }

            return term;
        }

        var (syntax, scope) = Expand(written, writtenIn);
        return (syntax.Keyword, value) switch
        {
            ("real", _) => new RealValue(value.AsReal(place)),
            ("string", StringValue) => value,
            ("tuple", ContainerValue { Kind: "tuple" } tuple) when tuple.Items.Count == syntax.Parts.Count => tuple with
            {
                Items = [.. tuple.Items.Zip(syntax.Parts, (item, part) => Fit(item, part.Type, scope, place))],
                Fields = [.. syntax.Parts.Select(part => part.Field)],
            },
            ("dict", ContainerValue { Items.Count: 0 }) => new ContainerValue("dict", []),
            (not "tuple", ContainerValue container) when container.Kind == syntax.Keyword => container with
            {
                Items = [.. container.Items.Select(item => Fit(item, syntax.Parts[0].Type, scope, place))],
            },
            _ => throw value.Mismatch($"a value of the type {written.Place.Quoted}", place),
        };
    }

    /// <summary>Looks through the names of types, but for those of enumerations.</summary>
    private (CifTypeSyntax Syntax, CifScope Scope) Expand(CifTypeSyntax written, CifScope scope)
    {
        var syntax = written;
        for (int aliases = 0; aliases < MostAliases; aliases++)
        {
            if (
                syntax.Name is null
                || names.Resolve(syntax.Name, scope) is not DeclaredSymbol { Declaration: TypeDeclaration alias } symbol
            )
            {
                return (syntax, scope);
            }

            syntax = alias.Type;
            scope = symbol.Scope;
        }

        throw new InputException(
            DiagnosticCode.Circular,
            written.Place,
            $"the type {written.Place.Quoted} is defined in terms of itself"
        );
    }

    private SignalType Range(CifExpression lowest, CifExpression highest, CifScope scope)
    {
        var low = evaluate(lowest, scope).AsConstant(lowest.Place);
        var high = evaluate(highest, scope).AsConstant(highest.Place);
        if (low > high)
        {
            throw new InputException(
                DiagnosticCode.OutOfRange,
                lowest.Place.To(highest.Place),
                $"the range {low}..{high} is empty"
            );
        }

        return SignalType.Integer(low, high);
    }
}
