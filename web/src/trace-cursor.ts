// A trace and a position in it. All views of one trace share a cursor, so they move together.

import { classes } from "./dom";
import { clamp } from "./numbers";
import type { Place, Trace } from "./page";

/** A trace with more variables starts with only those shown that cause its failure. */
const mostVariablesShownAtFirst = 12;

/** The values of one variable along a trace, stored as the steps at which it changes and the new values. */
export class VariableHistory {
  readonly changeSteps: number[] = [];
  readonly values: (string | null)[] = [];

  constructor(
    readonly name: string,
    readonly place: Place | null,
  ) {}

  /** The index of the last change at or before a step, or -1. */
  lastChangeBy(step: number): number {
    // A binary search. The changes before `low` are early enough, and those from `high` on are too late.
    let low = 0;
    let high = this.changeSteps.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.changeSteps[middle] ?? 0) <= step) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low - 1;
  }

  valueAt(step: number): string | null {
    return this.values[this.lastChangeBy(step)] ?? null;
  }

  changesAt(step: number): boolean {
    return this.changeSteps[this.lastChangeBy(step)] === step;
  }
}

export interface Change {
  variable: VariableHistory;
  value: string | null;
}

export class TraceCursor {
  readonly variables: VariableHistory[];
  /** The variables that the explanation gives as causes of the failure. */
  readonly causes: VariableHistory[];
  readonly length: number;
  step: number;
  showsOnlyCauses: boolean;
  private readonly listeners: (() => void)[] = [];

  /** Starts at the given step, or else where the property is violated, or else at the end. */
  constructor(
    readonly trace: Trace,
    start?: number,
  ) {
    this.length = trace.steps.length;
    this.variables = trace.variables.map(({ name, location }) => new VariableHistory(name, location));
    this.recordHistories();
    this.causes = this.findCauses();
    this.showsOnlyCauses = this.causes.length > 0 && this.variables.length > mostVariablesShownAtFirst;
    this.step = start ?? trace.explanation?.step ?? this.lastStep;
  }

  get lastStep(): number {
    return this.length - 1;
  }

  get isAtEnd(): boolean {
    return this.step === this.lastStep;
  }

  /** The variables for the views to show, the causes first. */
  get shownVariables(): VariableHistory[] {
    return this.showsOnlyCauses ? this.causes : [...new Set([...this.causes, ...this.variables])];
  }

  changesAt(step: number): Change[] {
    const pairs = this.trace.steps[step]?.changes ?? [];
    const changes: Change[] = [];
    for (let index = 0; index < pairs.length; index += 2) {
      const variable = this.variables[Number(pairs[index])];
      if (variable) {
        changes.push({ variable, value: pairs[index + 1] as string | null });
      }
    }
    return changes;
  }

  /** The CSS classes that mark a step in any view. */
  classesOf(step: number): string {
    const { explanation, loop } = this.trace;
    return classes(
      step === this.step && "current",
      step === explanation?.step && "breaks",
      loop !== null && step >= loop && "looping",
    );
  }

  goTo(step: number): void {
    this.step = clamp(step, 0, this.lastStep);
    this.notify();
  }

  /** Goes one step on. After the last step of a lasso comes the first of its loop. */
  advance(): void {
    if (this.step < this.lastStep) {
      this.goTo(this.step + 1);
    } else {
      this.goTo(this.trace.loop ?? this.step);
    }
  }

  showOnlyCauses(isOn: boolean): void {
    this.showsOnlyCauses = isOn;
    this.notify();
  }

  /** Calls a listener now, and after every change. */
  watch(listener: () => void): void {
    this.listeners.push(listener);
    listener();
  }

  private notify(): void {
    for (const listener of this.listeners) {
      listener();
    }
  }

  private recordHistories(): void {
    for (let step = 0; step < this.length; step++) {
      for (const { variable, value } of this.changesAt(step)) {
        variable.changeSteps.push(step);
        variable.values.push(value);
      }
    }
  }

  private findCauses(): VariableHistory[] {
    const causes = this.trace.explanation?.causes ?? [];
    const variables = causes.flatMap((cause) => this.variables.filter((variable) => variable.name === cause.name));
    return [...new Set(variables)];
  }
}
