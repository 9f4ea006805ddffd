export { type Plan, type PlanInput, type PlanOptions, planTreatment } from './plan.js';
export type { Constraint, DoseVolume, Structure } from './prescription.js';
export type { ConstraintReport, Histogram, StructureReport } from './report.js';
