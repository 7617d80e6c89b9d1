using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Smv.Syntax;
using Interlock.Languages.Smv.Values;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>
/// The values of names, fields and array elements. A definition or a variable is evaluated when it is first read, and
/// keeps its value or its error.
/// </summary>
internal sealed partial class SmvEvaluator
{
    /// <summary>
    /// False until all assignments are bound. Before that it is not known whether a variable needs latches, or is a
    /// function of other variables.
    /// </summary>
    public bool MayReadVariables { get; set; }

    /// <summary>The value of an entity. Errors are placed at the reference to it.</summary>
    public SmvValue Read(Entity entity, Expression reference)
    {
        switch (entity)
        {
            case SmvVariable when !MayReadVariables:
                throw new EarlyVariableReadException();
            case ValuedEntity valued:
                var value = valued.Value ?? EvaluateOnce(valued, reference);
                undefinedCases.Add(valued.Undefined, Literal.True);
                return value;
            case RunningFlag flag:
                return new BooleanValue(flag.Process.Running);
            case BrokenEntity broken:
                throw new InputException(broken.Failure);
            case ModuleInstance:
                throw HasNoValue(reference, "an instance of a module");
            case PropertyLabel:
                throw HasNoValue(reference, "a property");
            default:
                List<string> keys = [.. entity.Children.Keys];
                List<SmvValue> parts = [.. entity.Children.Values.Select(part => Read(part, reference))];
                return new AggregateValue(keys, parts);
        }
    }

    private static InputException HasNoValue(Expression reference, string what) =>
        new(DiagnosticCode.TypeMismatch, reference.Place, $"{reference.Quoted} is {what}, and has no value");

    private SmvValue EvaluateOnce(ValuedEntity entity, Expression reference)
    {
        budget.ThrowIfSpent();
        if (entity.Failure is null)
        {
            try
            {
                return cycles.Visit(entity, reference, () => EvaluateAndStore(entity));
            }
            catch (InputException error)
            {
                entity.Failure = error.Diagnostic;
            }
        }

        // Thrown outside the handler, so that the stack unwinds first. Definitions may be nested very deeply.
        throw new InputException(entity.Failure);
    }

    private SmvValue EvaluateAndStore(ValuedEntity entity)
    {
        SmvValue Compute() =>
            entity is Alias alias ? Evaluate(alias.Body, alias.Scope) : compileVariable((SmvVariable)entity);

        entity.Value = undefinedCases.Capture(Compute, out var undefined);
        entity.Undefined = undefined;
        return entity.Value;
    }

    /// <summary>The entity behind a reference and its aliases, or null if there is not exactly one.</summary>
    private Entity? ResolveSingle(Expression reference, InstanceScope scope, Expression use) =>
        names.Resolve(reference, scope) is [var only] ? names.FollowAliases(only.Entity, use) : null;

    private SmvValue EvaluateReference(Expression reference, InstanceScope scope)
    {
        if (names.Resolve(reference, scope) is { } referents)
        {
            return ReadReferents(referents, reference);
        }

        if (reference is Name name && scope.FindCounter(name.Text) is { } counter)
        {
            return counter.IsBoolean
                ? new BooleanValue(Literal.Of(!counter.Value.IsZero))
                : IntegerValue.Of(counter.Value);
        }

        if (names.SymbolNamedBy(reference, scope) is { } symbol)
        {
            return convert.Symbol(symbol);
        }

        // What remains is a part of something that is only a value, such as a definition by an array literal.
        return reference switch
        {
            Member member => SelectField(member, scope),
            Subscript subscript => SelectByIndex(subscript, scope),
            _ => SelectByPosition((ElementAt)reference, scope),
        };
    }

    private SmvValue ReadReferents(List<Referent> referents, Expression reference)
    {
        var first = referents[0].Entity;
        if (reference is Name name && names.IsConstantAndInstance(name, first))
        {
            return convert.Symbol(name.Text);
        }

        clashes.CheckUse(reference, first);
        List<SmvValue> values = [];
        foreach (var referent in referents)
        {
            values.Add(undefinedCases.Under(referent.When, () => Read(referent.Entity, reference)));
        }

        return Choose(referents.ConvertAll(referent => referent.When), values, reference);
    }

    private SmvValue SelectField(Member member, InstanceScope scope)
    {
        var whole = Evaluate(member.Target, scope);
        string field = member.Field.Text;
        if (whole is not AggregateValue structure || !structure.Keys.Contains(field))
        {
            throw convert.Mismatch(member, $"{member.Target.Quoted} is {whole.Description}, and has no part '{field}'");
        }

        return structure.PartAt(field);
    }

    private SmvValue SelectByIndex(Subscript subscript, InstanceScope scope)
    {
        var array = EvaluateAggregate(subscript.Target, scope);
        var index = EvaluateIndex(subscript.Index, scope);
        var matches = names.MatchIndex(array.Keys, array.Keys.Contains, index, subscript);
        var conditions = matches.ConvertAll(match => match.When);
        return Choose(conditions, matches.ConvertAll(match => array.PartAt(match.Key)), subscript);
    }

    private SmvValue SelectByPosition(ElementAt element, InstanceScope scope)
    {
        var array = EvaluateAggregate(element.Target, scope);
        NameResolver.RequireLength(element, array.Parts.Count);
        return array.Parts[element.Position];
    }

    private AggregateValue EvaluateAggregate(Expression expression, InstanceScope scope)
    {
        var value = Evaluate(expression, scope);
        if (value is not AggregateValue aggregate)
        {
            string message = $"{expression.Quoted} is {value.Description}, but an array is needed here";
            throw convert.Mismatch(expression, message);
        }

        return aggregate;
    }

    private SmvValue Choose(List<Literal> conditions, List<SmvValue> values, Expression reference) =>
        values.Count == 1 ? values[0] : merger.Select(conditions, values, values.ConvertAll(_ => reference));
}
