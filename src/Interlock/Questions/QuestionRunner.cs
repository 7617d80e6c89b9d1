using Interlock.Core;
using Interlock.Core.Text;
using Interlock.Engines.Checking;

namespace Interlock;

/// <summary>
/// What all questions to a model have in common. The work runs on a thread with a deep stack, a limit gives a report
/// and no exception, and an error in the model gives a <see cref="ModelException"/>.
/// </summary>
internal sealed class QuestionRunner(LoadedModel model)
{
    /// <summary>
    /// How long an engine may take to stop, before it is left behind. More would save more of its counts and warnings,
    /// and overrun the user's limit further.
    /// </summary>
    private static readonly TimeSpan TimeToWindUp = TimeSpan.FromSeconds(5);

    /// <summary>Runs an engine that reports its progress, and adds advice if a limit stops it.</summary>
    /// <param name="options">The limits, and who is told of the progress.</param>
    /// <param name="prepare">Makes the engine. It runs on the caller's thread, and may refuse the options.</param>
    /// <param name="answer">Does the work.</param>
    /// <param name="cancellation">Stops the work.</param>
    public Report RunEngine<TEngine>(
        CheckOptions options,
        Func<Budget, TEngine> prepare,
        Func<TEngine, Report> answer,
        CancellationToken cancellation
    )
        where TEngine : IProgressSource
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Threads ?? 1, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(options.MaxCounterexamples ?? 1, 1);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.WarningEffort);
        Budget budget = new(options.Timeout, options.MemoryBytes, cancellation);
        var engine = prepare(budget);
        using var reporter = ProgressReporter.Start(engine, options.Progress, () => budget.MemoryInUse);
        var report = Run(() => answer(engine), budget);
        return LimitAdvice.AddTo(report, model.Design, options);
    }

    /// <summary>Runs work that has to start again whenever it outgrows its state space.</summary>
    public Report RunRestarting(Func<Report> answer, Budget budget)
    {
        Report AnswerOrStop()
        {
            Report? report = null;
            string? limit = WithinLimits.Run(() => report = answer());
            return report ?? Reports.Stopped(limit);
        }

        return Run(AnswerOrStop, budget);
    }

    /// <summary>Runs some work once, and adds the time and the diagnostics from reading to its report.</summary>
    /// <exception cref="ModelException">The work has found an error.</exception>
    public Report Run(Func<Report> answer, Budget budget)
    {
        Report report;
        try
        {
            report = DeepStack.Run(answer, budget, TimeToWindUp);
        }
        catch (Exception limit) when (limit is LimitException or OutOfMemoryException)
        {
            report = Reports.Stopped(LimitException.ReasonOf(limit));
        }
        catch (InputException error)
        {
            report = Reports.Rejected(error.Diagnostic);
        }

        List<Diagnostic> diagnostics = [.. model.Diagnostics, .. report.Diagnostics];
        if (diagnostics.Exists(diagnostic => diagnostic.Severity == Severity.Error))
        {
            throw new ModelException(diagnostics);
        }

        return report with
        {
            Diagnostics = diagnostics,
            Elapsed = budget.Elapsed,
        };
    }
}
