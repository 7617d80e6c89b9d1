namespace Interlock;

/// <summary>
/// An engine's evidence did not pass its independent check. This is a bug in Interlock, and no verdict is given.
/// </summary>
public sealed class EvidenceException : Exception
{
    internal EvidenceException(string message)
        : base(message) { }
}
