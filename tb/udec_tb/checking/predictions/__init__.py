"""What the reference decoder says of a frame, laid out as the monitors will see it.

Everything here comes from the code and its options. Nothing comes from the control words, so a
fault in the configuration compiler cannot hide in the prediction.
"""

from udec_tb.checking.predictions.any_matrix import AnyMatrixPrediction
from udec_tb.checking.predictions.block_parallel import BlockParallelPrediction
from udec_tb.checking.predictions.prediction import Prediction
from udec_tb.checking.predictions.qc_ldpc import QcLdpcPrediction
from udec_tb.checking.predictions.turbo import TurboPrediction
from udec_tb.checking.predictions.viterbi import ViterbiPrediction
from udec_tb.stimulus.frame import Frame
from udec_tb.stimulus.modes import ANY_MATRIX, QC_LDPC, TURBO, VITERBI, mode_of

_PREDICTIONS: dict[object, type[Prediction]] = {
    TURBO: TurboPrediction,
    QC_LDPC: QcLdpcPrediction,
    ANY_MATRIX: AnyMatrixPrediction,
    VITERBI: ViterbiPrediction,
}


def predictor(frame: Frame) -> type[Prediction]:
    """Return the prediction of a frame's mode."""
    return BlockParallelPrediction if frame.on_engine else _PREDICTIONS[mode_of(frame.code)]
