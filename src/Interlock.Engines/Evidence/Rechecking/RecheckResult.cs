namespace Interlock.Engines.Evidence.Rechecking;

/// <summary>What is made of a piece of saved evidence: it holds, it is refused, or it cannot show what it is meant to.</summary>
internal sealed record RecheckResult(Verdict Verdict, string Reason)
{
    public static RecheckResult Accepted(string what) => new(Verdict.Holds, what);

    public static RecheckResult Refused(string why) => new(Verdict.Fails, why);

    /// <summary>In the user's evidence, a flaw is an answer and no bug.</summary>
    public static RecheckResult Of(Func<RecheckResult> check)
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
