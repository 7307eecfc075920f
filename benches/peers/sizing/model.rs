//! A model of what it takes to make HDT of `proteins`. It follows the division of memory in
//! `src/graph/workspace.rs` roughly, and takes the disk to keep up.

const MIB: f64 = (1 << 20) as f64;

/// Bytes for each triple: in a run that is being filled, and in the temporary file at its largest.
const RUN_BYTES: f64 = 72.0;
const STORED_BYTES: f64 = 10.5;
/// What one more pass over all data adds to the processor time, and what twice the runs do.
const COST_OF_PASS: f64 = 0.25;
const COST_OF_DOUBLING: f64 = 0.02;
const SERIAL_SHARE: f64 = 0.03;

pub struct Job {
    pub triples: u64,
    pub memory: u64,
    pub cores: u64,
}

pub struct Prediction {
    pub runs: f64,
    /// How often a term or a triple is merged, on average.
    pub passes: f64,
    pub disk: f64,
    pub cpu_seconds: f64,
    pub seconds: f64,
}

pub struct Model {
    seconds_per_triple: f64,
}

impl Model {
    /// Takes the machine's speed from one measured job.
    pub fn new(job: &Job, cpu_seconds: f64) -> Self {
        let unit = Self { seconds_per_triple: 1.0 }.predict(job).cpu_seconds;
        Self { seconds_per_triple: cpu_seconds / unit }
    }

    pub fn predict(&self, job: &Job) -> Prediction {
        let (triples, cores) = (job.triples as f64, job.cores as f64);
        let memory = job.memory as f64 - (14.0 * MIB * (cores - 3.0)).max(0.0);
        let working = (memory * 5.0 / 8.0).min(cores * 128.0 * MIB);
        let (share, kept) = (working / cores, memory * 7.0 / 8.0 - working);
        let page = (share / 2048.0).max(4096.0).log2().floor().exp2();
        let fan_in = (share / (page + page.min(16384.0) * 9.0 / 8.0 + 512.0)).min(2048.0);

        let runs = runs(triples * RUN_BYTES, (share / 2.0).min(64.0 * MIB));
        let (mut passes, mut lists) = (1.0, runs);
        while lists > fan_in {
            // A pass merges no more than it takes to make the next one the last.
            passes += ((lists - fan_in) / lists * fan_in / (fan_in - 1.0)).min(1.0);
            lists /= fan_in;
        }
        let cost = 1.0 + COST_OF_PASS * (passes - 1.0) + COST_OF_DOUBLING * runs.log2();
        let cpu_seconds = triples * self.seconds_per_triple * cost;
        Prediction {
            runs,
            passes,
            disk: (triples * STORED_BYTES - kept).max(0.0),
            cpu_seconds,
            seconds: cpu_seconds * (SERIAL_SHARE + (1.0 - SERIAL_SHARE) / cores),
        }
    }
}

/// Runs start at 4 MiB, and double whenever the data so far would fill 1,024 of them.
fn runs(bytes: f64, largest: f64) -> f64 {
    let (mut size, mut done, mut runs) = (4.0 * MIB, 0.0, 0.0);
    while size < largest && 1024.0 * size < bytes {
        runs += 1024.0 - done / size;
        (done, size) = (1024.0 * size, 2.0 * size);
    }
    (runs + (bytes - done) / size.min(largest)).ceil()
}
