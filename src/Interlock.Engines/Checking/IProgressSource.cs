namespace Interlock.Engines.Checking;

/// <summary>Work on a question, which another thread may watch.</summary>
internal interface IProgressSource
{
    /// <summary>What is being done, in words for people.</summary>
    string Activity { get; }

    /// <summary>How many of the <see cref="Total"/> parts have their answer.</summary>
    int Decided { get; }

    int Total { get; }
}
