using System.Globalization;
using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Terms;
using Interlock.Core.Text;
using Interlock.Languages.Cif.Syntax;
using Interlock.Languages.Parsing;
using Interlock.Languages.WordLevel.Events;

namespace Interlock.Languages.Cif.Binding;

/// <summary>
/// Gives expressions their values, as terms over the model's variables. A declaration is evaluated when it is first
/// needed, and once. An automaton's location is a variable that has the automaton's name.
/// </summary>
internal sealed class CifEvaluator
{
    private readonly CifNames _names;
    private readonly TermLowering _terms;

    /// <summary>The value of each symbol so far. It is null while it is being worked out.</summary>
    private readonly Dictionary<CifSymbol, CifValue?> _values = [];

    public CifEvaluator(CifNames names, TermLowering terms)
    {
        _names = names;
        _terms = terms;
        Types = new CifTypes(names, Evaluate);
    }

    public CifTypes Types { get; }

    /// <summary>The names of the variables that are locations.</summary>
    public HashSet<string> Automata { get; } = [];

    /// <summary>What <c>?</c> stands for, while the updates of an edge that receives are evaluated.</summary>
    public CifValue? Received { get; set; }

    /// <summary>What <c>marked</c> stands for in a formula.</summary>
    public Term Marked { get; set; } = TermBuilder.False;

    /// <summary>The expressions that the call puts in place of some constants' own.</summary>
    public Dictionary<CifSymbol, CifExpression> Overrides { get; } = [];

    public Term Condition(CifExpression expression, CifScope scope) =>
        Evaluate(expression, scope).AsBoolean(expression.Place);

    public Term Conjunction(IEnumerable<CifExpression> conditions, CifScope scope) =>
        TermBuilder.All(conditions.Select(condition => Condition(condition, scope)));

    /// <summary>The signal of a discrete or an input variable, or of an automaton with several locations.</summary>
    public Signal SignalOf(CifSymbol symbol, SourceSpan place) =>
        ((VariableTerm)((DiscreteValue)ValueOf(symbol, place)).Term).Variable;

    public Term IsAt(CifScope automaton, int location) =>
        automaton.Syntax.Locations!.Count == 1
            ? TermBuilder.True
            : TermBuilder.Is(SignalOf(automaton, automaton.Syntax.Name.Place), location);

    public CifValue Evaluate(CifExpression expression, CifScope scope)
    {
        InputException.ThrowIfTooDeep(expression.Place);
        return expression switch
        {
            CifName name => ValueOfName(name, scope),
            CifLiteral literal => ValueOfLiteral(literal.Token),
            CifOperation operation => ValueOfOperation(operation, scope),
            CifSwitch choice => ValueOfSwitch(choice, scope),
            CifSlice slice => ValueOfSlice(slice, scope),
            CifCast cast => Types.Fit(Evaluate(cast.Operand, scope), cast.Type, scope, cast.Operand.Place),
            _ => throw new InputException(
                DiagnosticCode.Misplaced,
                expression.Place,
                "a temporal operator cannot stand here"
            ),
        };
    }

    public CifValue ValueOf(CifSymbol symbol, SourceSpan place)
    {
        if (_values.TryGetValue(symbol, out var known))
        {
            return known
                ?? throw new InputException(
                    DiagnosticCode.Circular,
                    place,
                    $"{place.Quoted} is defined in terms of itself"
                );
        }

        _values[symbol] = null;
        try
        {
            var value = Define(symbol);
            _values[symbol] = value;
            return value;
        }
        catch (InputException)
        {
            // The next use meets the same error, and does not take it for a circle.
            _values.Remove(symbol);
            throw;
        }
    }

    private CifValue ValueOfName(CifName name, CifScope scope)
    {
        var symbol = _names.Resolve(name, scope);
        return symbol switch
        {
            LocationSymbol location => IsAt(location.Automaton, location.Index),
            EnumLiteralSymbol literal => new ConstantTerm(Types.EnumerationOf(literal.Enumeration), literal.Position),
            ParameterSymbol or DeclaredSymbol { Declaration: ValueDeclaration or VariableDeclaration } => ValueOf(
                symbol,
                name.Place
            ),
            DeclaredSymbol { Declaration: FunctionDeclaration } => throw new InputException(
                DiagnosticCode.Unsupported,
                name.Place,
                "functions of the model's own are not supported",
                "use an algebraic variable"
            ),
            _ => throw CifNames.Mismatch(name, symbol, "a value"),
        };
    }

    private CifValue Define(CifSymbol symbol)
    {
        if (symbol is CifScope automaton)
        {
            var locations = SignalType.Enumeration(
                automaton.Syntax.Locations!.ConvertAll(location => location.Name!.Text)
            );
            Automata.Add(automaton.Path);
            return new VariableTerm(_terms.AddVariable(automaton.Path, locations, automaton.Syntax.Name.Place));
        }

        if (symbol is ParameterSymbol parameter)
        {
            var argument = Evaluate(parameter.Argument, parameter.Caller);
            return Types.Fit(argument, parameter.Syntax.Type!, parameter.Instance, parameter.Argument.Place);
        }

        var declared = (DeclaredSymbol)symbol;
        if (declared.Declaration is VariableDeclaration variable)
        {
            return new VariableTerm(
                _terms.AddVariable(declared.Path, Types.OfVariable(variable.Type, declared.Scope), declared.Place)
            );
        }

        return DefineValue(declared, (ValueDeclaration)declared.Declaration);
    }

    private CifValue DefineValue(DeclaredSymbol symbol, ValueDeclaration syntax)
    {
        var scope = symbol.Scope;
        var written = Overrides.GetValueOrDefault(symbol) ?? syntax.Value ?? EquationFor(syntax, scope.Syntax.Body);
        var value = written is null
            ? ValueByLocation(syntax, scope)
            : Types.Fit(Evaluate(written, scope), syntax.Type, scope, written.Place);
        if (syntax.IsConstant && value is DiscreteValue { Term: not ConstantTerm })
        {
            throw new InputException(
                DiagnosticCode.TypeMismatch,
                symbol.Place,
                $"the constant '{symbol.Path}' depends on the state",
                "declare it with 'alg'"
            );
        }

        return value is DiscreteValue { Term: OperationTerm term } ? new NamedTerm(symbol.Path, term) : value;
    }

    private static CifExpression? EquationFor(ValueDeclaration variable, List<CifDeclaration> body) =>
        body.OfType<EquationDeclaration>()
            .FirstOrDefault(equation => equation.Variable.Text == variable.Name.Text)
            ?.Value;

    private CifValue ValueByLocation(ValueDeclaration syntax, CifScope scope)
    {
        var equations = scope.Syntax.Locations?.ConvertAll(location => EquationFor(syntax, location.Body));
        if (equations is null || equations.Contains(null))
        {
            const string Hint = "give it one, or an equation in its component or in each location";
            throw new InputException(
                DiagnosticCode.UndefinedValue,
                syntax.Name.Place,
                $"'{syntax.Name.Text}' has no value",
                Hint
            );
        }

        var values = equations.ConvertAll(written =>
            Types.Fit(Evaluate(written!, scope), syntax.Type, scope, written!.Place)
        );
        var value = values[^1];
        for (int location = values.Count - 2; location >= 0; location--)
        {
            value = CifOperators.Choose(IsAt(scope, location), values[location], value, syntax.Name.Place);
        }

        return value;
    }

    private CifValue ValueOfLiteral(Token token)
    {
        if (token.Kind == TokenKind.Quoted)
        {
            return new StringValue(token.Text[1..^1]);
        }

        if (token.Kind == TokenKind.Number && token.Text.AsSpan().ContainsAny(".eE"))
        {
            return new RealValue(double.Parse(token.Text, CultureInfo.InvariantCulture));
        }

        return token.Text switch
        {
            "true" or "false" => TermBuilder.Truth(token.Text == "true"),
            "marked" => Marked,
            "?" => Received
                ?? throw new InputException(DiagnosticCode.Misplaced, token.Place, "no value is received here"),
            "self" => throw new InputException(
                DiagnosticCode.Misplaced,
                token.Place,
                "'self' is supported only after 'switch'"
            ),
            "time" => throw new InputException(DiagnosticCode.Unsupported, token.Place, "time is not supported"),
            _ when int.TryParse(token.Text, CultureInfo.InvariantCulture, out int number) => TermBuilder.Integer(
                number
            ),
            _ => throw new InputException(
                DiagnosticCode.OutOfRange,
                token.Place,
                "this is too large for CIF's integers, which have 32 bits"
            ),
        };
    }

    private CifValue ValueOfOperation(CifOperation operation, CifScope scope)
    {
        if (operation is not { Operator: "[]", Operands: [var whole, var index] })
        {
            return new CifOperators(
                operation,
                [.. operation.Operands.Select(operand => Evaluate(operand, scope))]
            ).Apply();
        }

        // The name of a tuple's field hides any other.
        var container = Evaluate(whole, scope);
        if (container is ContainerValue tuple && index is CifName name && tuple.Fields.Contains(name.Text))
        {
            return tuple.Items[tuple.Fields.ToList().IndexOf(name.Text)];
        }

        return new CifOperators(operation, [container, Evaluate(index, scope)]).Apply();
    }

    private ContainerValue ValueOfSlice(CifSlice slice, CifScope scope)
    {
        var whole = Evaluate(slice.Whole, scope);
        if (whole is not ContainerValue { Kind: "list", Items: var items } list)
        {
            throw whole.Mismatch("a list", slice.Whole.Place);
        }

        return list with
        {
            Items = [.. items.Take(Bound(slice.End, items.Count)).Skip(Bound(slice.Start, 0))],
        };

        int Bound(CifExpression? written, int otherwise)
        {
            var bound = written is null ? otherwise : Evaluate(written, scope).AsConstant(written.Place);
            return (int)BigInteger.Clamp(bound < 0 ? bound + items.Count : bound, 0, items.Count);
        }
    }

    private CifValue ValueOfSwitch(CifSwitch choice, CifScope scope)
    {
        var automaton = AutomatonNamedBy(choice.Selector, scope);
        var selector = automaton is null ? Evaluate(choice.Selector, scope) : null;
        List<Term> matches =
        [
            .. choice.Cases.Select(branch => branch.Key is null ? TermBuilder.True : Matches(branch.Key)),
        ];
        if (choice.Cases[^1].Key is not null)
        {
            RequireAllCases(choice, automaton?.Syntax.Locations!.Count ?? CountOfValues(selector!), matches);
        }

        var value = Evaluate(choice.Cases[^1].Value, scope);
        for (int index = choice.Cases.Count - 2; index >= 0; index--)
        {
            value = CifOperators.Choose(
                matches[index],
                Evaluate(choice.Cases[index].Value, scope),
                value,
                choice.Cases[index + 1].Value.Place
            );
        }

        return value;

        Term Matches(CifExpression key)
        {
            if (automaton is null)
            {
                return CifOperators.Equal(selector!, Evaluate(key, scope), key.Place);
            }

            if (
                key is not CifName name
                || automaton.Members.GetValueOrDefault(name.Text) is not LocationSymbol location
            )
            {
                throw new InputException(
                    DiagnosticCode.UnknownName,
                    key.Place,
                    $"{key.Place.Quoted} is no location of '{automaton.Path}'"
                );
            }

            return IsAt(automaton, location.Index);
        }
    }

    private static BigInteger CountOfValues(CifValue selector) =>
        selector is DiscreteValue { Term.Type: var type } ? type.High - type.Low + 1 : int.MaxValue;

    /// <summary>
    /// With no <c>else</c> the last case takes what is left, so there must be nothing left but its own key.
    /// </summary>
    private static void RequireAllCases(CifSwitch choice, BigInteger valueCount, List<Term> matches)
    {
        var keys = matches
            .OfType<OperationTerm>()
            .Select(match => (Selector: match.Operands[0].Type, Key: match.Operands[^1] as ConstantTerm));
        var covered = keys.Where(pair => pair.Key?.Value >= pair.Selector.Low && pair.Key.Value <= pair.Selector.High);
        if (!matches.Exists(match => match.IsTrue) && covered.DistinctBy(pair => pair.Key!.Value).Count() < valueCount)
        {
            throw new InputException(
                DiagnosticCode.UndefinedValue,
                choice.Selector.Place,
                "this switch lacks a case for some value",
                "add an 'else'"
            );
        }
    }

    private CifScope? AutomatonNamedBy(CifExpression selector, CifScope scope)
    {
        var symbol = selector is CifName name ? _names.Resolve(name, scope) : null;
        var component = selector is CifLiteral { Token.Text: "self" } ? scope : symbol as CifScope;
        return component is { IsAutomaton: true } ? component : null;
    }
}
