namespace Interlock.Engines.Evidence.Rechecking;

/// <summary>The outcome of checking a piece of saved evidence.</summary>
/// <param name="Verdict">
/// It holds if the evidence is accepted, and fails if that is refused. It is unknown if evidence of this kind cannot
/// settle the question.
/// </param>
/// <param name="Reason">What the evidence shows, or what is wrong with it.</param>
internal sealed record RecheckResult(Verdict Verdict, string Reason)
{
    public static RecheckResult Accepted(string what) => new(Verdict.Holds, what);

    public static RecheckResult Refused(string why) => new(Verdict.Fails, why);

    /// <summary>Runs a check. A flaw in an engine's evidence is a bug, but one in the user's is an answer.</summary>
    public static RecheckResult CatchFlaws(Func<RecheckResult> check)
    {
        try
        {
            return check();
        }
        catch (EvidenceException flaw)
        {
            return Refused(flaw.Message);
        }
    }
}
