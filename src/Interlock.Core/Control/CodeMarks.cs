namespace Interlock.Core.Control;

/// <summary>
/// The comments in a controller's file that a front end looks for, so that calls of format 1 still work.
/// </summary>
internal static class CodeMarks
{
    /// <summary>In SMV, the copy of the design follows. A host with its own design does without it.</summary>
    public const string DesignStart = "-- Interlock: start of the design under control.";

    public const string DesignEnd = "-- Interlock: end of the design under control.";

    /// <summary>
    /// In VHDL, the entity on the next line is only for older hosts, and so is not the top of a design.
    /// </summary>
    public const string FormatOneEntity = "-- Interlock: for hosts of format 1.";
}
