using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.Smv.Syntax;
using Interlock.Languages.Smv.Values;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>Turns expressions into values, checking types as it goes. Faults go to the model's collector.</summary>
internal sealed class SmvEvaluator(SmvElaborator model)
{
    private readonly Aig _graph = model.Graph;
    private readonly Dictionary<UndefinedCase, UndefinedCase> _faultsInNextState = [];
    private readonly List<ValuedEntity> _beingEvaluated = [];

    /// <summary>Until all assignments are bound, no variable can be read: one that is assigned may need no bits of its own.</summary>
    public bool VariablesAreKnown { get; set; }

    public SmvValue Evaluate(Expression expression, InstanceScope scope)
    {
        InputException.ThrowIfTooDeep(expression.Place);
        return expression switch
        {
            BooleanLiteral literal => new BooleanValue(Literal.Of(literal.Value)),
            IntegerLiteral literal => IntegerValue.Of(literal.Value),
            WordLiteral literal => new WordValue(BitVectors.Constant(literal.Value, literal.Width), literal.Signed),
            SetLiteral set => model.Selection.Union(EvaluateAll(set.Items, scope), set.Items),
            ArrayLiteral array => EvaluateArray(array, scope),
            Unary { TightOperand: { } tight } when IsWord(tight, scope) => throw AmbiguousNegation(expression),
            Unary unary => model.Operators.Apply(unary, Evaluate(unary.Operand, scope)),
            Binary binary => EvaluateBinary(binary, scope),
            Case choice => EvaluateCase(choice, scope),
            Call { Function: "next" } call => EvaluateNext(call.Arguments[0], scope),
            Call { Function: "sizeof" } call
                when model.Names.Resolve(call.Arguments[0], scope) is [var only]
                    && model.Names.Follow(only.Entity, call) is Variable { Type: WordType word } => IntegerValue.Of(
                word.Width
            ),
            Call call => model.Functions.Apply(call, EvaluateAll(call.Arguments, scope)),
            BitSelection bits => model.Functions.SelectBits(
                bits,
                Evaluate(bits.Target, scope),
                Evaluate(bits.High, scope),
                Evaluate(bits.Low, scope)
            ),
            Temporal => throw new InputException(
                DiagnosticCode.Misplaced,
                expression.Place,
                "a temporal operator is not allowed here",
                "it belongs in a SPEC or LTLSPEC, under ! & | xor xnor -> <-> only"
            ),
            _ => EvaluateReference(expression, scope),
        };
    }

    public Literal Condition(Expression expression, InstanceScope scope) =>
        model.Convert.ToBoolean(Evaluate(expression, scope), expression);

    public BoundedInteger Index(Expression expression, InstanceScope scope) =>
        Evaluate(expression, scope) switch
        {
            WordValue word => BoundedInteger.FromBits(word.Bits, word.Signed),
            var value => model.Convert.ToInteger(value, expression),
        };

    public BigInteger Constant(Expression expression, InstanceScope scope) =>
        TryConstant(expression, () => Index(expression, scope)) ?? throw NotConstant(expression);

    public bool ConstantCondition(Expression expression, InstanceScope scope) =>
        (
            TryConstant(expression, () => BoundedInteger.FromBits([Condition(expression, scope)]))
            ?? throw NotConstant(expression)
        ) == 1;

    /// <summary>The number, if it depends on no variable.</summary>
    public BigInteger? TryConstant(Expression at, Func<BoundedInteger> evaluate)
    {
        try
        {
            var number = model.Faults.Capture(evaluate, out var fault).ConstantValue;
            return fault is null ? number
                : fault.When == Literal.True
                    ? throw new InputException(
                        DiagnosticCode.UndefinedValue,
                        at.Place,
                        fault.CauseIn(new Valuation(_graph, _ => false)).Message!
                    )
                : null;
        }
        catch (VariableReadException)
        {
            return null;
        }
    }

    /// <summary>Refuses a value that reads what its place may not, and points at the part that does.</summary>
    public void Forbid(
        LeafKinds kinds,
        IEnumerable<Literal> literals,
        Expression expression,
        InstanceScope scope,
        string where
    )
    {
        if (!literals.Any(literal => _graph.Reads(literal, kinds)))
        {
            return;
        }

        bool Reads(Expression part, LeafKinds these) =>
            model
                .Faults.Capture(() => Evaluate(part, scope), out _)
                .Literals.Any(literal => _graph.Reads(literal, these));
        while (expression.Operands.FirstOrDefault(operand => Reads(operand, kinds)) is { } inner)
        {
            expression = inner;
        }

        string what =
            Reads(expression, kinds & LeafKinds.Next) ? "refers to the next state"
            : Reads(expression, kinds & LeafKinds.Running) ? "tells which process runs"
            : "depends on an input";
        throw new InputException(
            DiagnosticCode.Misplaced,
            expression.Place,
            $"{expression.Quoted} {what}, which is not allowed in {where}"
        );
    }

    public SmvValue Read(Entity entity, Expression at)
    {
        switch (entity)
        {
            case Variable when !VariablesAreKnown:
                throw new VariableReadException();
            case ValuedEntity valued:
                var value = valued.Value ?? EvaluateOnce(valued, at);
                model.Faults.Add(valued.Fault, Literal.True);
                return value;
            case RunningFlag flag:
                return new BooleanValue(flag.Process.Running);
            case BrokenEntity broken:
                throw new InputException(broken.Failure);
            case ModuleInstance or PropertyLabel:
                throw new InputException(
                    DiagnosticCode.TypeMismatch,
                    at.Place,
                    $"{at.Quoted} is {(entity is ModuleInstance ? "an instance of a module" : "a property")}, and has no value"
                );
            default:
                return new AggregateValue(
                    [.. entity.Children.Keys],
                    [.. entity.Children.Values.Select(part => Read(part, at))]
                );
        }
    }

    public T WithoutCycle<T>(ValuedEntity entity, Expression at, Func<T> work)
    {
        if (entity.IsBeingEvaluated)
        {
            // All members share the one error, whichever of them is read next.
            var cycle = _beingEvaluated.Skip(_beingEvaluated.IndexOf(entity)).Append(entity).ToList();
            string path =
                string.Join(" -> ", cycle.Take(12).Select(member => member.Path)) + (cycle.Count > 12 ? " ..." : "");
            var error = entity.Failure
                ?? new Diagnostic(
                    Severity.Error,
                    DiagnosticCode.Circular,
                    at.Place,
                    $"'{entity.Path}' depends on itself: {path}"
                );
            cycle.ForEach(member => member.Failure = error);
            throw new InputException(error);
        }

        entity.IsBeingEvaluated = true;
        _beingEvaluated.Add(entity);
        try
        {
            return work();
        }
        finally
        {
            entity.IsBeingEvaluated = false;
            _beingEvaluated.RemoveAt(_beingEvaluated.Count - 1);
        }
    }

    private static InputException NotConstant(Expression at) =>
        new(DiagnosticCode.TypeMismatch, at.Place, $"{at.Quoted} must be a constant");

    // The older dialects have no words. Every tool that has them lets '!' bind tightly.
    private static InputException AmbiguousNegation(Expression at) =>
        new(
            DiagnosticCode.Syntax,
            at.Place,
            $"in {at.Quoted}, '!' could negate the first word or all that follows",
            "say which with parentheses"
        );

    private bool IsWord(Expression expression, InstanceScope scope) =>
        expression is not Unary { Operator: "!", TightOperand: not null }
        && model.Faults.Capture(() => Evaluate(expression, scope), out _) is WordValue;

    private SmvValue EvaluateOnce(ValuedEntity entity, Expression at)
    {
        model.Budget.ThrowIfSpent();
        if (entity.Failure is null)
        {
            try
            {
                UndefinedCase? fault = null;
                entity.Value = WithoutCycle(entity, at, () =>
                    model.Faults.Capture(
                        () =>
                            entity is Alias alias
                                ? Evaluate(alias.Body, alias.Scope)
                                : model.Assignments.ValueOf((Variable)entity),
                        out fault
                    )
                );
                entity.Fault = fault;
                return entity.Value;
            }
            catch (InputException error)
            {
                entity.Failure = error.Diagnostic;
            }
        }

        throw new InputException(entity.Failure);
    }

    private List<SmvValue> EvaluateAll(List<Expression> expressions, InstanceScope scope) =>
        expressions.ConvertAll(expression => Evaluate(expression, scope));

    private AggregateValue EvaluateArray(ArrayLiteral array, InstanceScope scope)
    {
        var parts = EvaluateAll(array.Items, scope);
        model.Selection.RequireCommonType(parts, array.Items);
        return new AggregateValue([.. parts.Select((_, index) => Entity.KeyOf(index))], parts);
    }

    private SmvValue EvaluateBinary(Binary binary, InstanceScope scope)
    {
        if (
            binary is { Operator: "=" or "!=" or "in", Left: Name { Text: NameResolver.ProcessSelector } }
            && !scope.Instance.Children.ContainsKey(NameResolver.ProcessSelector)
        )
        {
            return new BooleanValue(IsSelected(binary.Right, scope).NegatedIf(binary.Operator == "!="));
        }

        // The right operand's faults count only where the left operand leaves the result open.
        var left = Evaluate(binary.Left, scope);
        var matters = (binary.Operator, left) switch
        {
            ("&" or "->", BooleanValue boolean) => boolean.Bit,
            ("|", BooleanValue boolean) => !boolean.Bit,
            _ => Literal.True,
        };
        return model.Operators.Apply(binary, left, model.Faults.Under(matters, () => Evaluate(binary.Right, scope)));
    }

    private Literal IsSelected(Expression processes, InstanceScope scope) =>
        processes switch
        {
            SetLiteral set => _graph.Or(set.Items.Select(item => IsSelected(item, scope))),
            Name { Text: "main" } => model.Hierarchy.Top.Process.Running,
            _ when model.Names.Resolve(processes, scope) is [var only]
                    && model.Names.Follow(only.Entity, processes) is ModuleInstance instance => instance
                .Process
                .Running,
            _ => throw new InputException(
                DiagnosticCode.TypeMismatch,
                processes.Place,
                $"{processes.Quoted} is not a process"
            ),
        };

    private SmvValue EvaluateCase(Case choice, InstanceScope scope)
    {
        List<Literal> conditions = [];
        List<SmvValue> values = [];
        var noneYet = Literal.True;
        foreach (var branch in choice.Branches)
        {
            conditions.Add(model.Faults.Under(noneYet, () => Condition(branch.Condition, scope)));
            values.Add(model.Faults.Under(_graph.And(noneYet, conditions[^1]), () => Evaluate(branch.Value, scope)));
            noneYet = _graph.And(noneYet, !conditions[^1]);
        }

        var places = choice.Branches.ConvertAll(branch => branch.Value);
        if (
            model.Dialect == Dialect.Cmu
            && noneYet != Literal.False
            && values
                .SelectMany(SetValue.ChoicesOf)
                .All(option => option.Element is BooleanValue || Conversions.IsInteger(option.Element))
        )
        {
            // There, a case in which no branch applies is 1.
            values.Add(new BooleanValue(Literal.True));
            places.Add(choice);
        }
        else
        {
            model.Faults.Raise(
                noneYet,
                choice.Place,
                "no branch of this case applies",
                $"add a last branch such as '{(model.Dialect == Dialect.NuSmv ? "TRUE" : "1")} : ...;'"
            );
        }

        return model.Selection.Select(conditions, values, places);
    }

    private SmvValue EvaluateNext(Expression operand, InstanceScope scope)
    {
        var value = model.Faults.Capture(() => Evaluate(operand, scope), out var fault);
        Forbid(LeafKinds.Step, value.Literals, operand, scope, "next(...)");
        model.Faults.Add(fault?.Map(model.NextState.Apply, _faultsInNextState), Literal.True);
        return value.Map(model.NextState.Apply);
    }

    private SmvValue EvaluateReference(Expression reference, InstanceScope scope)
    {
        if (model.Names.Resolve(reference, scope) is { } referents)
        {
            if (reference is Name both && model.Names.IsConstantAndInstance(both, referents[0].Entity))
            {
                return new EnumerationValue(model.Convert.Enumerations.Of([both.Text]), []);
            }

            model.Names.ReportIfConstant(reference, referents[0].Entity);
            return Choose(
                referents.ConvertAll(referent =>
                    (referent.When, model.Faults.Under(referent.When, () => Read(referent.Entity, reference)))
                ),
                reference
            );
        }

        if (reference is Name name && scope.ValueOf(name.Text) is { } counter)
        {
            return scope.IsBoolean(name.Text)
                ? new BooleanValue(Literal.Of(!counter.IsZero))
                : IntegerValue.Of(counter);
        }

        if (model.Names.SymbolNamedBy(reference, scope) is { } symbol)
        {
            return new EnumerationValue(model.Convert.Enumerations.Of([symbol]), []);
        }

        var whole = reference switch
        {
            Member member => member.Target,
            Subscript subscript => subscript.Target,
            _ => ((ElementAt)reference).Target,
        };
        var value = Evaluate(whole, scope);
        return (reference, value) switch
        {
            (Member member, AggregateValue parts) when parts.Keys.IndexOf(member.Field.Text) is >= 0 and int position =>
                parts.Parts[position],
            (ElementAt element, AggregateValue parts) => parts.Parts.Count == element.Length
                ? parts.Parts[element.Position]
                : throw NameResolver.WrongLength(element, parts.Parts.Count),
            (Subscript subscript, AggregateValue parts) => Choose(
                model
                    .Names.Matches(parts.Keys, Index(subscript.Index, scope), subscript, parts.Keys.Contains)
                    .ConvertAll(match => (match.When, parts.Parts[parts.Keys.IndexOf(match.Key)])),
                reference
            ),
            (Member member, _) => throw model.Convert.Mismatch(
                member,
                $"{whole.Quoted} is {value.Description}, and has no part '{member.Field.Text}'"
            ),
            _ => throw model.Convert.Mismatch(
                whole,
                $"{whole.Quoted} is {value.Description}, but an array is needed here"
            ),
        };
    }

    private SmvValue Choose(List<(Literal When, SmvValue Value)> options, Expression at) =>
        options.Count == 1
            ? options[0].Value
            : model.Selection.Select(
                options.ConvertAll(option => option.When),
                options.ConvertAll(option => option.Value),
                options.ConvertAll(_ => at)
            );

    private sealed class VariableReadException : Exception { }
}
