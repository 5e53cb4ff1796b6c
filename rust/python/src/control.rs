//! Runs a kernel without the GIL, watches for Ctrl-C, and maps its errors.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use pyo3::prelude::*;
use relnet_core::Error;

pyo3::import_exception!(relnet.model.errors, InputError);
pyo3::import_exception!(relnet.model.errors, LimitError);
pyo3::import_exception!(relnet.model.errors, NotApplicableError);
pyo3::import_exception!(relnet.model.errors, TimeLimitError);

/// The limits of one call. It can be stopped and watched from any thread.
#[pyclass(frozen, module = "relnet._core")]
pub struct Control {
    inner: relnet_core::Control,
    threads: usize,
}

#[pymethods]
impl Control {
    #[new]
    fn new(memory: usize, threads: usize) -> Self {
        Self { inner: relnet_core::Control::default().with_memory(memory), threads }
    }

    fn within(&self, seconds: f64) -> Self {
        Self { inner: self.inner.within(seconds), threads: self.threads }
    }

    fn stop(&self) {
        self.inner.stop();
    }

    #[getter]
    fn seconds_left(&self) -> f64 {
        self.inner.seconds_left()
    }

    #[getter]
    fn progress(&self) -> f64 {
        self.inner.progress()
    }
}

impl Control {
    /// Runs `kernel` on a thread pool of its own, which is what makes forking safe.
    pub fn run<T: Send>(
        &self,
        py: Python<'_>,
        kernel: impl FnOnce(&relnet_core::Control) -> relnet_core::Result<T> + Send,
    ) -> PyResult<T> {
        py.detach(|| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads).build();
            let pool = pool.map_err(|cause| LimitError::new_err(format!("no threads: {cause}")))?;
            let (sender, receiver) = channel();
            pool.in_place_scope(|scope| {
                scope.spawn(move |_| drop(sender.send(kernel(&self.inner))));
                loop {
                    match receiver.recv_timeout(Duration::from_millis(50)) {
                        Ok(answer) => return answer.map_err(to_python),
                        // The kernel panicked; the scope passes that on as it ends.
                        Err(RecvTimeoutError::Disconnected) => {
                            return Err(to_python(Error::Stopped));
                        }
                        Err(RecvTimeoutError::Timeout) => {
                            Python::attach(|py| py.check_signals()).inspect_err(|_| self.stop())?;
                        }
                    }
                }
            })
        })
    }
}

pub fn to_python(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::Input(_) => InputError::new_err(message),
        Error::NotApplicable(_) => NotApplicableError::new_err(message),
        Error::Time => TimeLimitError::new_err(message),
        Error::Stopped | Error::Memory | Error::TooLarge(_) => LimitError::new_err(message),
    }
}

pub fn input_error(message: &'static str) -> PyErr {
    InputError::new_err(message)
}
