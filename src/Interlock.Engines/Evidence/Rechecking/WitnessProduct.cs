using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Engines.Evidence.Checkers;

namespace Interlock.Engines.Evidence.Rechecking;

/// <summary>
/// A model with a witness circuit running beside it. A shared input or latch of the witness is the model's own, and
/// the witness's other latches only watch. They always have a first value and a next one, and the witness's
/// constraints are proved and not assumed. So every run of the model is a run of the product, whatever the mapping
/// is, and an invariant of the product is one of the model.
/// </summary>
internal sealed class WitnessProduct
{
    private readonly Netlist _model;
    private readonly WitnessCircuit _witness;

    /// <summary>For each leaf of the witness that is shared, by node, the model's literal.</summary>
    private readonly Dictionary<int, Literal> _sharedLeaves = [];

    /// <summary>The other pairs of the mapping. The witness must compute these literals of the model.</summary>
    private readonly List<(Literal Witness, Literal Model)> _computedPairs = [];

    /// <summary>The functions that were chosen for some of the witness's own inputs.</summary>
    private readonly Dictionary<Literal, Literal> _chosenFunctions = [];

    private readonly GraphCopy _copy;

    /// <summary>It remembers its results, so it is replaced whenever a function is chosen.</summary>
    private Substitution _withChoices;

    private WitnessProduct(Netlist model, WitnessCircuit witness)
    {
        _model = model;
        _witness = witness;
        _copy = new GraphCopy(witness.Graph, model.Graph, CopyLeaf);
        _withChoices = NewChoiceSubstitution();
    }

    public Aig Graph => _model.Graph;

    /// <summary>The model's registers, and those that only the witness has.</summary>
    public IEnumerable<Register> Registers => _model.Registers.Concat(HistoryRegisters());

    /// <summary>A literal of the witness, in the product.</summary>
    public Literal this[Literal inWitness] => _withChoices.Apply(_copy[inWitness]);

    /// <summary>Builds the product in the model's graph.</summary>
    public static WitnessProduct Of(
        Netlist model,
        WitnessCircuit witness,
        IEnumerable<(Literal Witness, Literal Model)> mapping
    )
    {
        WitnessProduct product = new(model, witness);
        foreach (var (inWitness, inModel) in mapping)
        {
            product.Map(inWitness, inModel);
        }

        product.ChooseInputs();
        return product;
    }

    /// <summary>Proves by induction that the model is never bad, and gives what is then known of a step.</summary>
    /// <param name="withConstraints">Whether the witness's constraints are among the facts to prove.</param>
    /// <param name="budget">The limits.</param>
    /// <exception cref="EvidenceException">The witness does not show that.</exception>
    public Literal ProveInvariant(bool withConstraints, Budget budget)
    {
        // Gates were numbered as they were made, and each fact follows easily from those before it.
        var claim = _witness.Graph.Conjuncts(!_witness.Bad).OrderBy(fact => fact.Node).Select(fact => this[fact]);
        var constraints = Graph.Conjuncts(withConstraints ? this[_witness.Constraint] : Literal.True);
        List<Literal> facts =
        [
            .. _computedPairs.Select(pair => Graph.Iff(this[pair.Witness], pair.Model)),
            .. constraints.Except(Graph.Conjuncts(_model.Constraint)),
            .. claim,
        ];
        ProofCheck.Verify(_model, new InductiveInvariant(Graph, facts, HistoryRegisters()), budget);
        return Graph.And(facts.Append(_model.Constraint));
    }

    private void Map(Literal inWitness, Literal inModel)
    {
        bool isLeaf = !inWitness.IsConstant && !_witness.Graph.IsGate(inWitness.Node);
        if (isLeaf && !IsShared(inWitness))
        {
            _sharedLeaves[inWitness.Node] = inModel.NegatedIf(inWitness.IsNegated);
        }
        else
        {
            _computedPairs.Add((inWitness, inModel));
        }
    }

    private bool IsShared(Literal leaf) => _sharedLeaves.ContainsKey(leaf.Node);

    /// <summary>The registers that only the witness has.</summary>
    private List<Register> HistoryRegisters() =>
        [.. _witness.Registers.Where(register => !IsShared(register.Current)).Select(CopyRegister)];

    private Register CopyRegister(Register register) =>
        new(this[register.Current], this[register.Next], register.Initial)
        {
            Reset = register.Reset is { } reset ? this[reset] : null,
        };

    private Literal? CopyLeaf(int node)
    {
        if (_witness.Graph.IsGate(node))
        {
            return null;
        }

        return _sharedLeaves.TryGetValue(node, out var shared) ? shared : Graph.AddInput();
    }

    private Substitution NewChoiceSubstitution() =>
        new(Graph, LeafKinds.Input, leaf =>
            _chosenFunctions.TryGetValue(leaf, out var value) ? _withChoices.Apply(value) : leaf
        );

    /// <summary>
    /// Where a gate of the witness stands for a free value of the model, some input of the witness has to follow that
    /// value. Its own inputs are ours to choose, so one under the gate is made true just if that makes the two equal.
    /// </summary>
    private void ChooseInputs()
    {
        HashSet<Literal> free = [.. _witness.Inputs.Where(input => !IsShared(input)).Select(input => _copy[input])];

        // A choice may read the witness's latches, so their resets must not read a choice.
        var resets = HistoryRegisters().Select(register => register.Reset).OfType<Literal>();
        free.ExceptWith(Graph.Support(resets));
        foreach (var (inWitness, inModel) in _computedPairs)
        {
            var equal = Graph.Iff(this[inWitness], inModel);
            if (Graph.Support(equal).FindAll(free.Contains) is [var input, ..])
            {
                // The function reads no input that is chosen so far, nor this one, so the choices have no cycle.
                var whenTrue = new Substitution(Graph, LeafKinds.Input, leaf => leaf == input ? Literal.True : leaf);
                _chosenFunctions[input] = whenTrue.Apply(equal);
                _withChoices = NewChoiceSubstitution();
            }
        }
    }
}
