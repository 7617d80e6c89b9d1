using Interlock.Core.Text;

namespace Interlock.Languages.Aiger;

/// <summary>
/// Follows the reset functions of a file through its gates. They must be stratified, that is without a cycle, or there
/// might be no initial state (Yu, Froleyks, Biere and Heljanko, FMCAD 2022). The cycles are those of the file as it is
/// written, before any gate is simplified away.
/// </summary>
internal sealed class Stratification(AigerFile file)
{
    private readonly Dictionary<int, PlacedLiteral[]> _operands = [];

    /// <summary>For each variable that was reached, whether it reads an input at the start; null on the way.</summary>
    private readonly Dictionary<int, bool?> _readsInput = [];

    /// <summary>The first reset that depends on itself.</summary>
    public Diagnostic? Cycle { get; private set; }

    /// <summary>The positions of the latches whose first values depend on the first step's inputs.</summary>
    public HashSet<int> ResetByInputs { get; } = [];

    /// <summary>Whether a latch is reset to anything but a constant or itself, which is to any value.</summary>
    public static bool HasResetFunction((PlacedLiteral Current, PlacedLiteral Next, PlacedLiteral Initial) latch) =>
        latch.Initial.Code > 1 && latch.Initial.Code != latch.Current.Code;

    public static Stratification Of(AigerFile file)
    {
        Stratification stratification = new(file);
        if (file.Latches.Exists(HasResetFunction))
        {
            stratification.FollowResets();
        }

        return stratification;
    }

    private void FollowResets()
    {
        foreach (var input in file.Inputs)
        {
            _readsInput[input.Code >> 1] = true;
        }

        foreach (var (gate, left, right) in file.Gates)
        {
            _operands[gate.Code >> 1] = [left, right];
        }

        foreach (var latch in file.Latches.Where(HasResetFunction))
        {
            _operands[latch.Current.Code >> 1] = [latch.Initial];
        }

        foreach (var (position, latch) in file.Latches.Index())
        {
            if (ReadsInput(latch.Current, latch.Initial))
            {
                ResetByInputs.Add(position);
            }
        }
    }

    private bool ReadsInput(PlacedLiteral literal, PlacedLiteral reset)
    {
        int variable = literal.Code >> 1;
        if (_readsInput.TryAdd(variable, null))
        {
            InputException.ThrowIfTooDeep(file.PlaceOf(reset));
            bool readsInput = false;
            foreach (var operand in _operands.GetValueOrDefault(variable, []))
            {
                readsInput |= ReadsInput(operand, reset);
            }

            _readsInput[variable] = readsInput;
        }

        if (_readsInput[variable] is null)
        {
            Cycle ??= new Diagnostic(
                Severity.Error,
                DiagnosticCode.Circular,
                file.PlaceOf(reset),
                $"the resets are not stratified: at the start, literal {literal.Code & ~1} depends on itself",
                "reset one latch of the cycle to 0, to 1 or, with its own literal, to either"
            );
        }

        return _readsInput[variable] == true;
    }
}
