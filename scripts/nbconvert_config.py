# Deno's kernel now and then sends a cell's result just after it says that it is idle, when nbconvert
# has stopped listening. This executor listens a little longer, so that no output is lost.
from queue import Empty

from nbclient.util import ensure_async
from nbconvert.preprocessors import ExecutePreprocessor

PATIENCE_SECONDS = 0.5


class PatientExecutor(ExecutePreprocessor):
    def preprocess(self, nb, resources=None, km=None):
        self.on_cell_executed = self.collect_late_outputs
        return super().preprocess(nb, resources, km)

    async def collect_late_outputs(self, cell, cell_index, **_):
        while not any(output.output_type == "execute_result" for output in cell.outputs):
            try:
                message = await ensure_async(self.kc.iopub_channel.get_msg(PATIENCE_SECONDS))
            except Empty:
                return
            if message["msg_type"] != "status":
                self.process_message(message, cell, cell_index)


c.Exporter.preprocessors = [PatientExecutor]
c.ExecutePreprocessor.kernel_name = "deno"
c.ExecutePreprocessor.timeout = -1
c.ExecutePreprocessor.record_timing = False
