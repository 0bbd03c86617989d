"""What the U-Net that labels waves learns from."""
