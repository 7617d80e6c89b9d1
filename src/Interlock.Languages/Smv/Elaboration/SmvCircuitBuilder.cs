using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Smv.Syntax;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>
/// Puts the variables, assignments and constraints together into a circuit. Only a <c>next</c> assignment belongs to a
/// process; everything else is in force at every step. A variable that no process assigns is free at every step.
/// </summary>
internal sealed class SmvCircuitBuilder(
    Aig graph,
    Substitution nextState,
    SmvEvaluator evaluator,
    AssignmentCompiler assignments,
    ConditionCompiler conditions,
    DiagnosticBag diagnostics,
    Budget budget
)
{
    private readonly List<VariableRule> _initialRules = [];
    private readonly List<VariableRule> _rulesOfEveryStep = [];
    private readonly Dictionary<ProcessInstance, List<VariableRule>> _rulesByProcess = [];
    private readonly List<Constraint> _initialRestrictions = [];
    private readonly List<Literal> _invariants = [];
    private readonly List<Literal> _transitionConstraints = [];
    private readonly List<Literal> _justice = [];
    private readonly List<Compassion> _compassion = [];

    /// <summary>What the encoding takes for granted: all bits hold codes of values, and one process runs.</summary>
    private readonly List<Literal> _domains = [];

    public Circuit Build(ModuleInstance top, List<PlacedStatement> statements)
    {
        var entities = top.Descendants();
        List<SmvVariable> variables = [.. entities.OfType<SmvVariable>()];
        List<ModuleInstance> processes = [.. entities.OfType<ModuleInstance>().Where(HasOwnProcess)];
        foreach (var instance in processes)
        {
            _rulesByProcess[instance.Process] = [];
        }

        foreach (var variable in variables)
        {
            diagnostics.Attempt(() => AddVariable(variable));
        }

        foreach (var placed in statements)
        {
            budget.ThrowIfSpent();
            if (placed.Statement is ConstraintStatement constraint)
            {
                diagnostics.Attempt(() => AddConstraint(constraint, placed.Scope));
            }
        }

        _domains.Add(ExactlyOne(processes.Select(instance => instance.Process.Running)));
        new RuleCycleSearch(graph, LeafKinds.Current, diagnostics).Run(_initialRules);
        return Assemble(variables, processes);
    }

    private static bool HasOwnProcess(ModuleInstance instance) => instance.Process != instance.Parent?.Process;

    private static IEnumerable<Constraint> DefinitionsOf(List<VariableRule> rules) =>
        rules.Select(rule => rule.Constraint).Where(constraint => constraint.IsDefinition);

    private static Signal SignalOf(SmvVariable variable) =>
        new(variable.Path, variable.Bits, variable.Type.Format, variable.Place)
        {
            Parse = variable.HasOwnLeaves ? variable.Type.Parse : null,
            Form = variable.Type.Form,
            Type = variable.Type.SignalType,
        };

    private Circuit Assemble(List<SmvVariable> variables, List<ModuleInstance> processes)
    {
        var stateVariables = variables.Where(variable => variable.HasLatches);
        var inputVariables = variables.Where(variable => variable.Kind == VariableKind.Input);
        return new Circuit
        {
            Graph = graph,
            Latches = [.. stateVariables.SelectMany(variable => variable.Bits).Select(bit => new Latch(bit))],
            Inputs = [.. inputVariables.SelectMany(variable => variable.Bits)],
            Initial = [.. DefinitionsOf(_initialRules), .. _initialRestrictions],
            Processes = processes.ConvertAll(BuildProcess),
            Domains = _domains.FindAll(domain => domain != Literal.True),
            Justice = _justice,
            Compassion = _compassion,
            Signals = variables.ConvertAll(SignalOf),
        };
    }

    private void AddVariable(SmvVariable variable)
    {
        // Reading a variable gives it its bits.
        evaluator.Read(variable, new Name(variable.Path, variable.Place));
        if (variable.Kind == VariableKind.Input)
        {
            var rule = FreeRule(variable, variable.Bits);
            _rulesOfEveryStep.Add(rule);
            _domains.Add(rule.Constraint.Holds);
        }

        if (!variable.HasLatches)
        {
            return;
        }

        var nextBits = variable.NextBits();
        _domains.Add(variable.Type.IsValid(graph, variable.Bits));
        _domains.Add(variable.Type.IsValid(graph, nextBits));
        if (variable.ChoiceInEveryState is { } choice)
        {
            AddChoiceInEveryState(variable, nextBits, choice);
        }
        else
        {
            AddInitAndNext(variable, nextBits);
        }
    }

    /// <summary>What holds in every state holds initially, and in the next state of every step.</summary>
    private void AddChoiceInEveryState(SmvVariable variable, Literal[] nextBits, AssignedValue choice)
    {
        var rule = RuleFor(variable, variable.Bits, choice);
        _initialRules.Add(rule);
        Constraint inNextState = new(nextState.Apply(rule.Constraint.Holds), nextBits);
        _rulesOfEveryStep.Add(rule with { Constraint = inNextState, Reads = rule.Reads.ConvertAll(nextState.Apply) });
    }

    private void AddInitAndNext(SmvVariable variable, Literal[] nextBits)
    {
        AddMergedRule(_initialRules, variable, variable.Bits, variable.AssignmentsOf(AssignmentKind.Initial));
        var nextAssignments = variable.AssignmentsOf(AssignmentKind.Next);
        foreach (var ofProcess in nextAssignments.GroupBy(assignment => assignment.Process))
        {
            AddMergedRule(_rulesByProcess[ofProcess.Key], variable, nextBits, [.. ofProcess]);
        }

        // A frozen variable gets no rule, so no process writes it and it keeps its value.
        if (nextAssignments.Count == 0 && variable.Kind == VariableKind.State)
        {
            _rulesOfEveryStep.Add(FreeRule(variable, nextBits));
        }
    }

    private void AddMergedRule(
        List<VariableRule> rules,
        SmvVariable variable,
        Literal[] leaves,
        List<ScalarAssignment> merged
    )
    {
        void MergeAndAdd()
        {
            var value = assignments.Merge(variable, merged);
            rules.Add(value is null ? FreeRule(variable, leaves) : RuleFor(variable, leaves, value));
        }

        diagnostics.Attempt(MergeAndAdd);
    }

    private VariableRule FreeRule(SmvVariable variable, Literal[] leaves) =>
        new(variable, new Constraint(variable.Type.IsValid(graph, leaves), leaves), Reads: [], variable.Place);

    private VariableRule RuleFor(SmvVariable variable, Literal[] leaves, AssignedValue value) =>
        new(variable, assignments.ConstraintFor(leaves, variable, value), [.. value.Reads], value.Place);

    private void AddConstraint(ConstraintStatement constraint, InstanceScope scope)
    {
        string keyword = constraint.Keyword;
        var forbidden = keyword switch
        {
            "TRANS" => LeafKinds.None,
            "INIT" or "INVAR" => LeafKinds.Step,
            _ => LeafKinds.Next,
        };
        var operands = constraint.Operands.ConvertAll(operand =>
            conditions.Compile(operand, scope, forbidden, keyword)
        );
        var condition = operands[0];
        switch (keyword)
        {
            case "INIT":
                _initialRestrictions.AddRange(RestrictionsOf(condition));
                break;
            case "INVAR":
                _initialRestrictions.AddRange(RestrictionsOf(condition));
                _invariants.AddRange(graph.Conjuncts(condition));
                break;
            case "TRANS":
                _transitionConstraints.AddRange(graph.Conjuncts(condition));
                break;
            case "COMPASSION":
                _compassion.Add(new Compassion(operands[0], operands[1]));
                break;
            default:
                _justice.Add(condition);
                break;
        }
    }

    private IEnumerable<Constraint> RestrictionsOf(Literal condition) =>
        graph.Conjuncts(condition).Select(Constraint.Restriction);

    private Literal ExactlyOne(IEnumerable<Literal> flags)
    {
        var noneSoFar = Literal.True;
        var oneSoFar = Literal.False;
        foreach (var flag in flags)
        {
            var stillNone = graph.And(noneSoFar, !flag);
            oneSoFar = graph.Ite(flag, noneSoFar, oneSoFar);
            noneSoFar = stillNone;
        }

        return oneSoFar;
    }

    private CircuitProcess BuildProcess(ModuleInstance instance)
    {
        budget.ThrowIfSpent();
        List<VariableRule> rules = [.. _rulesByProcess[instance.Process], .. _rulesOfEveryStep];
        var writtenBits = rules.Where(rule => rule.Variable.HasLatches).SelectMany(rule => rule.Constraint.Defines);
        List<Latch> writes = [.. writtenBits.Select(graph.LatchOf)];
        var inProcess = Substitution.ForProcess(graph, instance.Process.Running, writes);
        new RuleCycleSearch(graph, LeafKinds.Next, diagnostics).Run(rules);

        // An invariant on variables that the process leaves alone comes out unchanged, and stays true by itself.
        List<Constraint> constraints = [.. DefinitionsOf(rules).Select(inProcess.Apply)];
        var invariantsAfterStep = _invariants.Select(invariant => inProcess.Apply(nextState.Apply(invariant)));
        constraints.AddRange(invariantsAfterStep.Except(_invariants).SelectMany(RestrictionsOf));
        constraints.AddRange(_transitionConstraints.Select(inProcess.Apply).SelectMany(RestrictionsOf));

        string name = instance.Path.Length > 0 ? instance.Path : instance.Module.Name.Text;
        return new CircuitProcess(name, instance.Process.Running, writes, constraints);
    }
}
