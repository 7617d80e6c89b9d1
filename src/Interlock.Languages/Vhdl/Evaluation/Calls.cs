using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Elaboration;
using Interlock.Languages.Vhdl.Library;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.WordLevel.Execution;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.Vhdl.Evaluation;

/// <summary>Chooses among overloads, and writes each call out in place, since hardware has no stack.</summary>
internal sealed class Calls(VhdlElaborator design)
{
    /// <summary>
    /// Deep enough for a recursion over the bits of a wide vector, and well within the thread's stack.
    /// </summary>
    private const int DeepestCall = 2_000;

    private int _depth;

    /// <summary>The design's own functions and literals come before those of the standard packages.</summary>
    public Value Function(Overloads overloads, Expression call, List<Association> arguments, Region scope)
    {
        var actuals = ActualsOf(arguments, scope);
        return CallDeclared(overloads, actuals, call.Place) ?? CallBuiltin(overloads, actuals, call, scope);
    }

    /// <summary>The result of an operator that the design declares; null if none takes these operands.</summary>
    public Value? TryOperator(Overloads overloads, Value[] operands, SourceSpan place) =>
        CallDeclared(overloads, [.. operands.Select(operand => new Actual(null, operand, place))], place);

    public void Procedure(Expression call, Region scope)
    {
        var application = call as NameWithArguments;
        var overloads = design.Names.Resolve(application?.Prefix ?? call, scope) as Overloads;
        var actuals = ActualsOf(application?.Arguments ?? [], scope);
        foreach (var procedure in overloads?.Members.OfType<Subprogram>() ?? [])
        {
            if (procedure.Result is null && procedure.Match(actuals) is { } matched)
            {
                Run(procedure, matched, call.Place);
                return;
            }
        }

        throw NoMatch(call, "procedure");
    }

    private static InputException NoMatch(Expression call, string kind) =>
        new(DiagnosticCode.TypeMismatch, call.Place, $"no {kind} of this name takes these arguments");

    private List<Actual> ActualsOf(List<Association> arguments, Region scope) =>
        arguments.ConvertAll(argument => ActualOf(argument, scope));

    private Actual ActualOf(Association argument, Region scope)
    {
        string? formal = argument.Choices switch
        {
            [] => null,
            [Name name] => name.Text,
            _ => throw VhdlKeywords.Unsupported(argument.Choices[0].Place, "passing a parameter in parts is"),
        };
        object meaning = design.Names.Resolve(argument.Value, scope);
        if (meaning is not Reference)
        {
            meaning = design.Evaluator.ValueOf(meaning, argument.Value, scope);
        }

        return new Actual(formal, meaning, argument.Value.Place);
    }

    private Value ValueOf(Actual actual) =>
        actual.Meaning as Value ?? design.Evaluator.Read((Reference)actual.Meaning, actual.Place);

    private Value CallBuiltin(Overloads overloads, List<Actual> actuals, Expression call, Region scope)
    {
        // Builtins of one name and shape differ only in what their packages make of a plain vector.
        var formals = actuals.ConvertAll(actual => actual.Formal);
        var builtins = overloads
            .Members.OfType<Builtin>()
            .Where(known => known.PositionsOf(formals) is not null)
            .ToList();
        if (builtins.Count == 0)
        {
            throw NoMatch(call, "function");
        }

        var builtin = builtins.Find(known => known.Arithmetic is not null) ?? builtins[0];
        var values = new Value[actuals.Count];
        foreach (var (actual, position) in actuals.Zip(builtin.PositionsOf(formals)!))
        {
            values[position] = ValueOf(actual);
        }

        bool hasBothSigns = builtins.Select(known => known.Arithmetic?.IsSigned).OfType<bool>().Distinct().Count() > 1;
        if (hasBothSigns && Typing.Usual(values[0]).Type is { IsVector: true, IsSigned: null })
        {
            throw VectorArithmetic.Ambiguous(call.Place);
        }

        return builtin.Body(new BuiltinCall(design, builtin, [.. values], scope, call.Place));
    }

    /// <summary>
    /// The literal or the function that fits. Where they differ only in their types, the context decides.
    /// </summary>
    private Value? CallDeclared(Overloads overloads, List<Actual> actuals, SourceSpan place)
    {
        var candidates = CandidatesAmong(overloads, actuals, place);
        if (candidates.Count == 0)
        {
            return null;
        }

        if (candidates.TrueForAll(candidate => candidate.Type.Accepts(candidates[0].Type)))
        {
            return candidates[0].Evaluate();
        }

        Candidate? FirstOf(DataType type) => candidates.Find(candidate => type.Accepts(candidate.Type));
        return new Untyped(place, type => FirstOf(type) is not null, type => FirstOf(type)!.Evaluate());
    }

    /// <summary>The enumeration literals, and then the functions whose parameters fit best.</summary>
    private List<Candidate> CandidatesAmong(Overloads overloads, List<Actual> actuals, SourceSpan place)
    {
        List<Candidate> literals = [];
        List<(Candidate Candidate, int Inexact)> functions = [];
        foreach (object member in overloads.Members)
        {
            if (member is Typed literal && actuals.Count == 0)
            {
                literals.Add(new Candidate(literal.Type, () => literal));
            }
            else if (member is Subprogram { Result: { } result } function && function.Match(actuals) is { } matched)
            {
                Candidate candidate = new(result, () => Run(function, matched, place)!);
                functions.Add((candidate, function.CountInexact(matched)));
            }
        }

        return [.. literals, .. functions.OrderBy(entry => entry.Inexact).Select(entry => entry.Candidate)];
    }

    private Typed? Run(Subprogram subprogram, Actual?[] actuals, SourceSpan place)
    {
        var declaration = subprogram.Declaration;
        if (declaration.Body is null)
        {
            string message = $"'{declaration.Name.Spelling()}' has no body";
            throw new InputException(
                DiagnosticCode.UnknownName,
                place,
                message,
                "is its package's body among the files?"
            );
        }

        design.Budget.ThrowIfSpent();
        var scope = subprogram.Scope.Inner();
        foreach (var (index, formal) in declaration.Parameters.Index())
        {
            scope.Declare(formal.Name, Pass(formal, subprogram.Parameters[index], actuals[index], scope));
        }

        if (_depth == DeepestCall)
        {
            const string Hint = "a recursion must end after a constant number of calls";
            throw new InputException(
                DiagnosticCode.TooLarge,
                place,
                $"calls are nested more than {DeepestCall:N0} deep",
                Hint
            );
        }

        _depth++;
        try
        {
            var result = design.Execution.RunCall(returns => RunBody(subprogram, scope, returns), place);
            if (result is null && subprogram.Result is not null)
            {
                throw new InputException(
                    DiagnosticCode.UndefinedValue,
                    declaration.Name.Place,
                    "this function returns nothing"
                );
            }

            return result;
        }
        finally
        {
            _depth--;
            ForgetLocals(declaration, scope);
        }
    }

    private void RunBody(Subprogram subprogram, Region scope, JoinPoint returns)
    {
        var declaration = subprogram.Declaration;
        foreach (var item in declaration.Declarations)
        {
            design.Declarations.Declare(item, scope, StorageKind.Local);
        }

        new Executor(design) { Returns = returns, Result = subprogram.Result }.Run(declaration.Body!, scope);

        // Where only some paths return, a simulation would stop on the others. Hardware gives any value.
        if (subprogram.Result is { } type && returns.Arrivals.Count > 0 && design.Execution.HasLivePaths)
        {
            var name = declaration.Name;
            design.Execution.Check(Literal.True, name.Place, $"'{name.Spelling()}' ends without a result");
            var shape = type.IsConstrained ? type : returns.Arrivals[0].Result!.Type;
            design.Execution.Jump(returns, design.Gates.Any(shape));
        }
    }

    /// <summary>Otherwise each later merge of paths would build multiplexers for them.</summary>
    private void ForgetLocals(SubprogramDeclaration declaration, Region scope)
    {
        foreach (var local in declaration.Declarations.OfType<ObjectDeclaration>())
        {
            if (scope.Own(local.Name.Text) is Storage storage)
            {
                design.Execution.State.Remove(storage);
            }
        }
    }

    /// <summary>What a parameter means in the body: a copy of the value, or the very signal or variable.</summary>
    private object Pass(ObjectDeclaration formal, DataType type, Actual? actual, Region scope)
    {
        bool isSignal = formal.Class == "signal";
        if (!isSignal && formal.Mode is "" or "in")
        {
            var value = actual is null
                ? design.Evaluator.Evaluate(formal.Initial!, type, scope)
                : design.Typing.Fit(ValueOf(actual), type, actual.Place);
            return Storage.Constant(value, formal.Place);
        }

        if (actual?.Meaning is not Reference reference)
        {
            string message = $"'{formal.Name.Spelling()}' needs a {(isSignal ? "signal" : "variable")}";
            throw new InputException(DiagnosticCode.TypeMismatch, actual?.Place ?? formal.Place, message);
        }

        return Declarations.Reindexed(reference, type, actual.Place);
    }

    /// <summary>
    /// One meaning that a call may have. It is evaluated only once it is chosen, since that makes gates.
    /// </summary>
    private sealed record Candidate(DataType Type, Func<Typed> Evaluate);
}
