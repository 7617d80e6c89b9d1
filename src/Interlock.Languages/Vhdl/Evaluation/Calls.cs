using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Elaboration;
using Interlock.Languages.Vhdl.Library;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.Vhdl.Values;

namespace Interlock.Languages.Vhdl.Evaluation;

/// <summary>A function or a procedure. Its body may come later than its declaration, and in another region.</summary>
internal sealed class Subprogram(
    SubprogramDeclaration declaration,
    Region scope,
    List<VhdlType> parameters,
    VhdlType? result
)
{
    public SubprogramDeclaration Declaration { get; set; } = declaration;

    public Region Scope { get; set; } = scope;

    public List<VhdlType> Parameters => parameters;

    public VhdlType? Result => result;
}

/// <summary>Chooses among overloads, and writes each call out in place.</summary>
internal sealed class Calls(VhdlElaborator design)
{
    private const int DeepestCall = 2_000;

    private int _depth;

    public Value Function(Overloads overloads, Expression call, List<Association> arguments, Region scope)
    {
        var actuals = ActualsOf(arguments, scope);
        if (Choose(overloads, actuals, call.Place) is { } result)
        {
            return result;
        }

        var formals = actuals.ConvertAll(actual => actual.Formal);

        // Builtins of one name and shape differ only in what their packages make of a plain vector.
        var builtins = overloads
            .Members.OfType<Builtin>()
            .Where(known => known.PositionsOf(formals) is not null)
            .ToList();
        var builtin = builtins.Find(known => known.Arithmetic is not null)
            ?? builtins.FirstOrDefault()
            ?? throw NoMatch(call, "function");
        var values = actuals.ConvertAll(ValueOf);
        values = [.. values.Zip(builtin.PositionsOf(formals)!).OrderBy(pair => pair.Second).Select(pair => pair.First)];
        bool hasBothSigns = builtins.Select(known => known.Arithmetic?.IsSigned).OfType<bool>().Distinct().Count() > 1;
        if (hasBothSigns && Typing.Usual(values[0]).Type is { IsVector: true, IsSigned: null })
        {
            throw VectorArithmetic.Ambiguous(call.Place);
        }

        return builtin.Body(new BuiltinCall(design, builtin, values, scope, call.Place));
    }

    public Value? TryOperator(Overloads overloads, Value[] operands, SourceSpan place) =>
        Choose(overloads, [.. operands.Select(operand => new Actual(null, operand, place))], place);

    public void Procedure(Expression call, Region scope)
    {
        var (name, arguments) = call is Application application
            ? (application.Prefix, application.Arguments)
            : (call, []);
        var (members, actuals) = (
            (design.Names.Resolve(name, scope) as Overloads)?.Members ?? [],
            ActualsOf(arguments, scope)
        );
        var procedure = members
            .OfType<Subprogram>()
            .FirstOrDefault(own => own.Result is null && Match(own, actuals) is not null)
            ?? throw NoMatch(call, "procedure");
        Run(procedure, Match(procedure, actuals)!, call.Place);
    }

    private static InputException NoMatch(Expression call, string kind) =>
        new(DiagnosticCode.TypeMismatch, call.Place, $"no {kind} of this name takes these arguments");

    /// <summary>The actual for each parameter, or null if they do not suit it.</summary>
    private static Actual?[]? Match(Subprogram subprogram, List<Actual> actuals)
    {
        var formals = subprogram.Declaration.Parameters;
        var matched = new Actual?[formals.Count];
        foreach (var (position, actual) in actuals.Index())
        {
            int index = actual.Formal is null
                ? position
                : formals.FindIndex(formal => formal.Name.Text == actual.Formal);
            if (
                index < 0
                || index >= formals.Count
                || matched[index] is not null
                || !(
                    actual.Meaning is Reference reference
                        ? subprogram.Parameters[index].Accepts(reference.Type)
                        : ((Value)actual.Meaning).Fits(subprogram.Parameters[index])
                )
            )
            {
                return null;
            }

            matched[index] = actual;
        }

        return formals.Zip(matched).All(pair => pair.Second is not null || pair.First.Initial is not null)
            ? matched
            : null;
    }

    private List<Actual> ActualsOf(List<Association> arguments, Region scope) =>
        arguments.ConvertAll(argument => new Actual(
            argument.Choices switch
            {
                [] => null,
                [Name formal] => formal.Text,
                _ => throw Keywords.Unsupported(argument.Choices[0].Place, "passing a parameter in parts is"),
            },
            design.Names.Resolve(argument.Value, scope) is var meaning && meaning is Reference
                ? meaning
                : design.Evaluator.ValueOf(meaning, argument.Value, scope),
            argument.Value.Place
        ));

    private Value ValueOf(Actual actual) =>
        actual.Meaning as Value ?? design.References.Read((Reference)actual.Meaning, actual.Place);

    /// <summary>The literal or the function that fits. Where they differ only in their types, the context decides.</summary>
    private Value? Choose(Overloads overloads, List<Actual> actuals, SourceSpan place)
    {
        int Inexact(Subprogram own) =>
            Match(own, actuals)!
                .Zip(own.Parameters)
                .Count(pair =>
                    ((pair.First?.Meaning as Reference)?.Type ?? (pair.First?.Meaning as Value)?.KnownType)?.Is(
                        pair.Second
                    ) == false
                );
        List<(VhdlType Type, Func<Typed> Get)> fitting =
        [
            .. overloads
                .Members.OfType<Typed>()
                .Where(_ => actuals.Count == 0)
                .Select(literal => (literal.Type, (Func<Typed>)(() => literal))),
            .. overloads
                .Members.OfType<Subprogram>()
                .Where(own => own.Result is not null && Match(own, actuals) is not null)
                .OrderBy(Inexact)
                .Select(own => (own.Result!, (Func<Typed>)(() => Run(own, Match(own, actuals)!, place)!))),
        ];
        return fitting.Count == 0 ? null
            : fitting.TrueForAll(own => own.Type.Accepts(fitting[0].Type)) ? fitting[0].Get()
            : new Untyped(
                place,
                type => fitting.Exists(own => type.Accepts(own.Type)),
                type => fitting.Find(own => type.Accepts(own.Type)).Get()
            );
    }

    private Typed? Run(Subprogram subprogram, Actual?[] actuals, SourceSpan place)
    {
        var (declaration, scope) = (subprogram.Declaration, subprogram.Scope.Inner());
        var body = declaration.Body
            ?? throw new InputException(
                DiagnosticCode.UnknownName,
                place,
                $"'{declaration.Name.Spelling()}' has no body",
                "is its package's body among the files?"
            );
        design.Budget.ThrowIfSpent();
        foreach (var (index, formal) in declaration.Parameters.Index())
        {
            scope.Declare(formal.Name, Pass(formal, subprogram.Parameters[index], actuals[index], scope));
        }

        try
        {
            var result =
                ++_depth > DeepestCall
                    ? throw new InputException(
                        DiagnosticCode.TooLarge,
                        place,
                        $"calls are nested more than {DeepestCall:N0} deep",
                        "a recursion must end after a constant number of calls"
                    )
                    : design.Flow.Call(junction => Enter(subprogram, scope, body, junction), place);
            return result is not null || subprogram.Result is null
                ? result
                : throw new InputException(
                    DiagnosticCode.UndefinedValue,
                    declaration.Name.Place,
                    "this function returns nothing"
                );
        }
        finally
        {
            _depth--;
            declaration
                .Declarations.OfType<ObjectDeclaration>()
                .Select(local => scope.Own(local.Name.Text))
                .OfType<Storage>()
                .ToList()
                .ForEach(local => design.Flow.State.Remove(local));
        }
    }

    private void Enter(Subprogram subprogram, Region scope, List<Statement> body, Junction returns)
    {
        subprogram.Declaration.Declarations.ForEach(item => design.Declarer.Declare(item, scope, StorageKind.Local));
        new Executor(design) { Returns = returns, Result = subprogram.Result }.Run(body, scope);
        if (subprogram.Result is not null && returns.Count > 0 && design.Flow.Path != Literal.False)
        {
            design.Flow.Check(
                Literal.True,
                subprogram.Declaration.Name.Place,
                $"'{subprogram.Declaration.Name.Spelling()}' ends without a result"
            );
            design.Flow.Leave(
                returns,
                design.Gates.Any(subprogram.Result.IsConstrained ? subprogram.Result : returns[0].Result!.Type)
            );
        }
    }

    private object Pass(ObjectDeclaration formal, VhdlType type, Actual? actual, Region scope)
    {
        if (formal.Class != "signal" && formal.Mode is "" or "in")
        {
            return Storage.Constant(
                actual is null
                    ? design.Evaluator.Evaluate(formal.Initial!, type, scope)
                    : design.Typing.Fit(ValueOf(actual), type, actual.Place),
                formal.Place
            );
        }

        return actual?.Meaning is Reference reference
            ? Declarer.Renamed(reference, type, actual.Place)
            : throw new InputException(
                DiagnosticCode.TypeMismatch,
                actual?.Place ?? formal.Place,
                $"'{formal.Name.Spelling()}' needs a {(formal.Class == "signal" ? "signal" : "variable")}"
            );
    }

    /// <summary>An argument: a reference, which is read only if it has to be, or a value.</summary>
    private sealed record Actual(string? Formal, object Meaning, SourceSpan Place);
}
