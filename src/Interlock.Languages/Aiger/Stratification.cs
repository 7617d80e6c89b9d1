using Interlock.Core.Text;

namespace Interlock.Languages.Aiger;

/// <summary>
/// Follows the reset functions of a file through its gates. They must be stratified, that is without a cycle, or there
/// might be no initial state (Yu, Froleyks, Biere and Heljanko, FMCAD 2022). The cycles are those of the file as it is
/// written, before any gate is simplified away. The same depth-first search finds the resets that read inputs.
/// </summary>
internal sealed class Stratification(AigerFile file)
{
    /// <summary>What each variable depends on in the first step: a gate's operands, or a latch's reset.</summary>
    private readonly Dictionary<int, PlacedLiteral[]> _operands = [];

    /// <summary>
    /// For each visited variable, whether it reads an input in the first step. It is null while the variable is on the
    /// search stack.
    /// </summary>
    private readonly Dictionary<int, bool?> _readsInput = [];

    /// <summary>The error for the first reset that depends on itself.</summary>
    public Diagnostic? Cycle { get; private set; }

    /// <summary>The positions of the latches whose first values depend on the first step's inputs.</summary>
    public HashSet<int> LatchesResetByInputs { get; } = [];

    public static Stratification Of(AigerFile file)
    {
        Stratification stratification = new(file);
        if (file.Latches.Exists(latch => latch.HasResetFunction))
        {
            stratification.FollowResets();
        }

        return stratification;
    }

    private void FollowResets()
    {
        foreach (var input in file.Inputs)
        {
            _readsInput[input.Variable] = true;
        }

        foreach (var gate in file.Gates)
        {
            _operands[gate.Output.Variable] = [gate.Left, gate.Right];
        }

        foreach (var latch in file.Latches.Where(latch => latch.HasResetFunction))
        {
            _operands[latch.Current.Variable] = [latch.Reset];
        }

        foreach (var (position, latch) in file.Latches.Index())
        {
            if (ReadsInput(latch.Current, latch.Reset))
            {
                LatchesResetByInputs.Add(position);
            }
        }
    }

    /// <summary>Whether a literal reads an input. Errors point at the reset from which the search started.</summary>
    private bool ReadsInput(PlacedLiteral literal, PlacedLiteral reset)
    {
        int variable = literal.Variable;
        bool isFirstVisit = _readsInput.TryAdd(variable, null);
        if (isFirstVisit)
        {
            InputException.ThrowIfTooDeep(file.PlaceOf(reset));

            // All operands are visited, even once the answer is known, since any of them may close a cycle.
            bool readsInput = false;
            foreach (var operand in _operands.GetValueOrDefault(variable, []))
            {
                readsInput |= ReadsInput(operand, reset);
            }

            _readsInput[variable] = readsInput;
        }

        bool isOnStack = _readsInput[variable] is null;
        if (isOnStack)
        {
            Cycle ??= new Diagnostic(
                Severity.Error,
                DiagnosticCode.Circular,
                file.PlaceOf(reset),
                $"the resets are not stratified: at the start, literal {2 * variable} depends on itself",
                "reset one latch of the cycle to 0, to 1 or, with its own literal, to either"
            );
        }

        return _readsInput[variable] == true;
    }
}
