//! Which shard this process is: as it is told, or as its launcher's environment says.

use std::fmt;

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    pub index: u32,
    pub count: u32,
}

impl Shard {
    /// The shard has this run of an instance, and every `count`th after it. Each instance begins
    /// at the next shard, so that a sweep with few runs is spread too.
    pub fn first_run(self, instance: usize) -> u64 {
        let count = u64::from(self.count);
        (u64::from(self.index) + count - instance as u64 % count) % count
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

pub fn parse(text: &str) -> Result<Shard, String> {
    let (index, count) = match text.trim() {
        "mpi" => ranks("mpirun", "OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE")?,
        "slurm" => match variable("SLURM_ARRAY_TASK_ID")? {
            Some(task) => array(task)?,
            None => ranks("srun or in a job array", "SLURM_PROCID", "SLURM_NTASKS")?,
        },
        text => (text.split_once('/'))
            .and_then(|(index, count)| index.trim().parse().ok().zip(count.trim().parse().ok()))
            .ok_or("write I/K, such as 0/4, or `slurm` or `mpi`")?,
    };
    match count {
        0 => Err("there is at least one shard".to_owned()),
        _ if index >= count => {
            Err(format!("the shards of {count} are numbered 0 to {}", count - 1))
        }
        _ => Ok(Shard { index, count }),
    }
}

fn variable(name: &str) -> Result<Option<u32>, String> {
    let number = |text: std::ffi::OsString| {
        let number = text.to_str().and_then(|text| text.trim().parse().ok());
        number.ok_or_else(|| format!("{name} is {text:?}, which is not a number"))
    };
    std::env::var_os(name).map(number).transpose()
}

fn needed(name: &str, launcher: &str) -> Result<u32, String> {
    variable(name)?.ok_or_else(|| format!("{name} is not set; start this under {launcher}"))
}

fn ranks(launcher: &str, rank: &str, size: &str) -> Result<(u32, u32), String> {
    Ok((needed(rank, launcher)?, needed(size, launcher)?))
}

/// A task's place in a job array, which may begin anywhere and have a stride.
fn array(task: u32) -> Result<(u32, u32), String> {
    let count = needed("SLURM_ARRAY_TASK_COUNT", "sbatch --array")?;
    let first = variable("SLURM_ARRAY_TASK_MIN")?.unwrap_or(0);
    let stride = variable("SLURM_ARRAY_TASK_STEP")?.unwrap_or(1).max(1);
    let place =
        |task: u32| task.checked_sub(first).filter(|gap| gap % stride == 0).map(|gap| gap / stride);
    let even =
        variable("SLURM_ARRAY_TASK_MAX")?.is_none_or(|last| place(last) == count.checked_sub(1));
    let uneven = "the job array must be one evenly spaced range, such as --array=0-15";
    Ok((place(task).filter(|_| even).ok_or(uneven)?, count))
}
